"""Any source as upright pages of pixels."""

from __future__ import annotations

import io
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np
from PIL import Image

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.files import ImageFile, is_pdf
from ocr2tex.inputs.inkml import looks_like_xml, parse_inkml
from ocr2tex.inputs.limits import MAX_BYTES
from ocr2tex.inputs.pdf_text import TextLayer
from ocr2tex.inputs.pixels import from_array, from_pil
from ocr2tex.inputs.strokes import draw_strokes
from ocr2tex.inputs.traces import read_traces

#: A path, the bytes of a file, a binary file, a PIL image, an array of pixels, or pen strokes.
Source = (
    str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image | np.ndarray
) | Sequence[Any]


@dataclass(frozen=True)
class Picture:
    """uint8 pixels, grey or RGB.

    For pen input, ``to_source`` maps them to the pen's coordinates, and ``strokes`` has 1 + the
    index of the stroke at each. A PDF's page may have its own ``text``.
    """

    pixels: np.ndarray
    to_source: np.ndarray = field(default_factory=lambda: np.eye(2, 3))
    strokes: np.ndarray | None = None
    text: TextLayer | None = None

    @property
    def size(self) -> tuple[int, int]:
        """The source's width and height. A pen's coordinates have none."""
        return (self.pixels.shape[1], len(self.pixels)) if self.strokes is None else (0, 0)

    def band(self, rows: slice) -> Picture:
        to_source = self.to_source.copy()
        to_source[:, 2] += to_source[:, 1] * rows.start
        return Picture(
            self.pixels[rows], to_source, None if self.strokes is None else self.strokes[rows]
        )

    def clipped(self, boxes: np.ndarray) -> np.ndarray:
        """(n, 4) boxes of the source, within it. A pen's coordinates have no such bounds."""
        if self.strokes is not None:
            return boxes
        (width, height), top = self.size, round(self.to_source[1, 2])
        return boxes.clip((0, top, 1, top + 1), (width - 1, top + height - 1, width, top + height))


class OpenSource:
    """A source that has been opened. ``content`` opens it again, without the disk."""

    def __init__(self, source: Source) -> None:
        self.content = content = _content(source)
        self._file: ImageFile | None = None
        if isinstance(content, bytes) and (is_pdf(content) or not looks_like_xml(content)):
            self._file = ImageFile(content)
        self.count = self._file.count if self._file else 1

    def __enter__(self) -> OpenSource:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def page(self, index: int, *, with_text: bool = False) -> Picture:
        content = self.content
        if self._file:
            pixels, text = self._file.page(index, with_text)
            return Picture(pixels, text=text)
        if isinstance(content, np.ndarray):
            return Picture(from_array(content))
        if isinstance(content, bytes):
            content = [points for _, points in read_traces(parse_inkml(content))]
        return Picture(*draw_strokes(content))


class NamedBytes(io.BytesIO):
    """A file's content, with the name that errors give it."""

    def __init__(self, content: bytes, name: str) -> None:
        super().__init__(content)
        self.name = name


def portable(source: Source) -> Source:
    """The same source in a form that can be sent to another process or machine."""
    with naming(name := source_name(source)):
        content = _content(source)
    return NamedBytes(content, name) if isinstance(content, bytes) else content


def source_name(source: Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if isinstance(name, str | os.PathLike):
        return os.fsdecode(name) or '""'
    return "strokes" if isinstance(source, list | tuple) else f"<{type(source).__name__}>"


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put ``name`` before the message of any ``Ocr2TexError``."""
    try:
        yield
    except Ocr2TexError as error:
        raise Ocr2TexError(f"{name}: {error}") from error.__cause__


def _content(source: Source) -> bytes | np.ndarray | Sequence[Any]:
    if isinstance(source, np.ndarray | list | tuple):
        return source
    try:
        if isinstance(source, Image.Image):
            return from_pil(source)
        if isinstance(source, str | os.PathLike):
            data = _read_path(source)
        elif isinstance(source, bytes | bytearray | memoryview):
            data = bytes(source)
        elif hasattr(source, "read"):
            data = _read_stream(source)
        else:
            raise Ocr2TexError("expected a path, bytes, a file, an image, an array or strokes")
    except FileNotFoundError as error:
        raise Ocr2TexError("no such file") from error
    except (OSError, ValueError, SyntaxError) as error:
        raise Ocr2TexError(f"cannot be read: {getattr(error, 'strerror', '') or error}") from error
    if not data:
        raise Ocr2TexError("the file is empty")
    _check_length(len(data))
    return data


def _read_path(path: str | os.PathLike[str]) -> bytes:
    status = os.stat(path)
    if stat.S_ISDIR(status.st_mode):
        raise Ocr2TexError("is a folder, not an image file")
    _check_length(status.st_size)
    with open(path, "rb", buffering=0) as file:
        return _read_stream(file)


def _read_stream(stream: Any) -> bytes:
    chunks, length = [], 0
    while chunk := stream.read(2**16):
        if isinstance(chunk, str):
            raise Ocr2TexError('the file is open as text; open it with mode "rb"')
        chunks.append(chunk)
        _check_length(length := length + len(chunk))
    return b"".join(chunks)


def _check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise Ocr2TexError(f"the file is over the limit of {MAX_BYTES // 2**20} MB")
