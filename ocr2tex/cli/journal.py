"""Keeps a batch's finished records on disk, so that an interrupted batch resumes."""

from __future__ import annotations

import json
import os
from pathlib import Path

from ocr2tex.cli.inputs import Input
from ocr2tex.cli.records import Record
from ocr2tex.errors import Ocr2TexError

FORMAT_VERSION = 1


class Journal:
    """One JSON line for each finished input, after a header that holds the batch's options.

    An input counts as finished only while its file is unchanged and it had no error.
    """

    def __init__(self, output: Path, options: str) -> None:
        self.path = output.with_name(output.name + ".progress")
        header = json.dumps({"format_version": FORMAT_VERSION, "options": options}).encode() + b"\n"
        self._file = self.path.open("a+b")
        self._file.seek(0)
        self._entries: dict[str, tuple[int, str | None]] = {}
        first = self._file.readline()
        if first.endswith(b"\n") and first != header:
            self._file.close()
            raise Ocr2TexError(
                f"{self.path}: is from a batch with other options; delete it to start again"
            )
        end = len(first) if first == header else 0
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


def _stamp(item: Input) -> str | None:
    if item.data is not None or not os.path.isfile(item.name):
        return None
    status = os.stat(item.name)
    return f"{status.st_size} {status.st_mtime_ns}"
