"""Keeps a batch's finished records on disk, so that an interrupted batch resumes."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ocr2tex.batch import Settings
from ocr2tex.cli.inputs import Input
from ocr2tex.cli.pages import InputPage
from ocr2tex.cli.records import Record, Task
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.options import InkOptions

FORMAT_VERSION = 3


class Journal:
    """After a header that holds the batch's options, a JSON line for each finished page or video:
    its file's name, that file's stamp, and its records. Formats 1 and 2 had a line for each file.

    The header names only options that differ from their defaults, so a new option voids no file.
    A page counts as finished only while its file is unchanged and it had no error.
    """

    def __init__(self, output: Path, task: Task) -> None:
        self.path = output.with_name(output.name + ".progress")
        #: By name and page: where its line starts, and its stamp.
        self._entries: dict[tuple[str, int | None], tuple[int, str | None]] = {}
        self._wanted: list[tuple[str, int | None]] = []
        self._file = self.path.open("a+b")
        self._file.seek(0)
        first = self._file.readline()
        resumed = first in (_header(task), _header(task, 2), _header_of_format_1(task))
        if first.endswith(b"\n") and not resumed:
            self._file.close()
            raise Ocr2TexError(
                f"{self.path}: is from a batch with other options; delete it to start again"
            )
        end = len(first) if resumed else 0
        for line in self._file:
            try:
                name, stamp, records = json.loads(line if line.endswith(b"\n") else b"")
            except ValueError:  # Cut off by the interrupt.
                break
            self._index(name, records, end, stamp)
            end += len(line)
        self._file.truncate(end)
        self._file.write(b"" if end else _header(task))

    def unfinished(self, pages: Iterable[InputPage]) -> Iterator[InputPage]:
        """Those still to be read. All are noted, so that ``records`` gives them in this order."""
        for page in pages:
            self._wanted.append(key := (page.item.name, page.number))
            stamp = None if page.problem else _stamp(page.item)
            if stamp is None or self._entries.get(key, (0, None))[1] != stamp:
                yield page

    def add(self, page: InputPage, records: list[Record]) -> None:
        stamp = None if any("error" in record for record in records) else _stamp(page.item)
        self._index(page.item.name, records, self._file.seek(0, os.SEEK_END), stamp)
        self._file.write(json.dumps([page.item.name, stamp, records]).encode() + b"\n")
        self._file.flush()

    def records(self) -> Iterator[Record]:
        for name, number in self._wanted:
            self._file.seek(self._entries[name, number][0])
            records = json.loads(self._file.readline())[2]
            yield from (record for record in records if number in (None, record["page"]))

    def _index(self, name: str, records: list[Record], start: int, stamp: str | None) -> None:
        for number in (None, *(record["page"] for record in records)):
            self._entries[name, number] = start, stamp

    def close(self) -> None:
        self._file.close()


def _header(task: Task, version: int = FORMAT_VERSION) -> bytes:
    return json.dumps({"format_version": version, "options": _options(task)}).encode() + b"\n"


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
