"""Keeps a batch's finished records on disk, so that an interrupted batch resumes."""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ocr2tex.batch import Settings
from ocr2tex.cli.inputs import Input
from ocr2tex.cli.records import Record, Task
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.options import InkOptions

FORMAT_VERSION = 2


class Journal:
    """One JSON line for each finished input, after a header that holds the batch's options.

    The header names only options that differ from their defaults, so a new option voids no file.
    An input counts as finished only while its file is unchanged and it had no error.
    """

    def __init__(self, output: Path, task: Task) -> None:
        self.path = output.with_name(output.name + ".progress")
        header = (
            json.dumps({"format_version": FORMAT_VERSION, "options": _options(task)}).encode()
            + b"\n"
        )
        self._file = self.path.open("a+b")
        self._file.seek(0)
        self._entries: dict[str, tuple[int, str | None]] = {}
        first = self._file.readline()
        resumed = first in (header, _header_of_format_1(task))
        if first.endswith(b"\n") and not resumed:
            self._file.close()
            raise Ocr2TexError(
                f"{self.path}: is from a batch with other options; delete it to start again"
            )
        end = len(first) if resumed else 0
        for line in self._file:
            try:
                name, stamp, _ = json.loads(line if line.endswith(b"\n") else b"")
            except ValueError:  # Cut off by the interrupt.
                break
            self._entries[name], end = (end, stamp), end + len(line)
        self._file.truncate(end)
        self._file.write(b"" if end else header)

    def has(self, item: Input) -> bool:
        stamp = _stamp(item)
        return stamp is not None and self._entries.get(item.name, (0, None))[1] == stamp

    def add(self, item: Input, records: list[Record]) -> None:
        stamp = None if any("error" in record for record in records) else _stamp(item)
        self._entries[item.name] = self._file.seek(0, os.SEEK_END), stamp
        self._file.write(json.dumps([item.name, stamp, records]).encode() + b"\n")
        self._file.flush()

    def records(self, item: Input) -> list[Record]:
        self._file.seek(self._entries[item.name][0])
        return json.loads(self._file.readline())[2]

    def close(self) -> None:
        self._file.close()


def _options(task: Task) -> dict[str, Any]:
    def flat(task: Task) -> dict[str, Any]:
        settings = task.settings
        own = {"model": list(map(str, settings.model)), "alphabet": _alphabet(settings)}
        ink = asdict(settings.ink or InkOptions())
        rest = {
            "solve": task.solve,
            "pictures": sorted([k, str(path)] for k, path in task.pictures),
        }
        return (
            {name: value for name, value in vars(settings).items() if name != "ink"}
            | own
            | ink
            | rest
        )

    defaults = flat(Task(Settings()))
    return {name: value for name, value in sorted(flat(task).items()) if value != defaults[name]}


def _header_of_format_1(task: Task) -> bytes:
    """Format 1 held the ``repr`` of the options that release 0.1 had."""
    settings, sizes = task.settings, ("blur_size", "threshold_size", "dilation_size")
    ink = ", ".join(
        f"{name}={getattr(settings.ink, name, None)!r}" for name in ("blur", "threshold", *sizes)
    )
    options = (
        f"(Settings(mode={settings.mode!r}, model={settings.model!r}, "
        f"alphabet={_alphabet(settings)!r}, ink=InkOptions({ink}), "
        f"beam_width={settings.beam_width}), {task.solve}, {sorted(task.pictures)!r})"
    )
    return json.dumps({"format_version": 1, "options": options}).encode() + b"\n"


def _alphabet(settings: Settings) -> str | None:
    alphabet = settings.alphabet
    return " ".join(sorted(alphabet)) if isinstance(alphabet, frozenset) else alphabet


def _stamp(item: Input) -> str | None:
    if item.data is not None or not os.path.isfile(item.name):
        return None
    status = os.stat(item.name)
    return f"{status.st_size} {status.st_mtime_ns}"
