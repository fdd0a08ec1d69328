"""From the command line's words to the things to read."""

from __future__ import annotations

import glob
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import Source, portable

IMAGE_SUFFIXES = set(
    ".png .jpg .jpeg .jfif .webp .bmp .tif .tiff .gif .heic .heif .avif".split()
) | {".pbm", ".pgm", ".ppm", ".pdf", ".inkml"}
VIDEO_SUFFIXES = {".mp4", ".mov", ".avi", ".mkv", ".webm", ".m4v"}


@dataclass(frozen=True, slots=True)
class Input:
    """A file, or ``data`` that is no file, or the ``problem`` that left nothing to read."""

    name: str
    data: bytes | None = None
    problem: str | None = None

    @property
    def is_video(self) -> bool:
        return self.data is None and Path(self.name).suffix.lower() in VIDEO_SUFFIXES

    def content(self) -> bytes:
        if self.problem:
            raise Ocr2TexError(f"{self.name}: {self.problem}")
        return _content(self.name) if self.data is None else self.data


def expand(words: Sequence[str]) -> list[Input]:
    """Files once each. Folders and patterns are expanded here, since Windows shells do not."""
    return list(dict.fromkeys(found for word in words for found in _expand(word)))


def _expand(word: str) -> Iterator[Input]:
    if word == "-":
        yield Input("stdin", _content(sys.stdin.buffer))
    elif word and os.path.isdir(word):
        files = [p for p in Path(word).rglob("*") if p.suffix.lower() in IMAGE_SUFFIXES]
        names = [str(path) for path in files if path.name[0] != "." and not path.is_dir()]
        yield from map(Input, sorted(names, key=_naturally))
        if not names:
            yield Input(word, problem="the folder holds no images")
    elif not os.path.lexists(word) and re.search(r"[*?[]", word):
        matches = [name for name in glob.glob(word, recursive=True) if not os.path.isdir(name)]
        yield from map(Input, sorted(matches, key=_naturally))
        if not matches:
            yield Input(word, problem="no such file, and no file matches it")
    else:
        yield Input(word)


def _content(file: Source) -> bytes:
    return portable(file).getvalue()  # type: ignore[union-attr]


def _naturally(name: str) -> list[str | int]:
    """Sorts page2 before page10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name))]
