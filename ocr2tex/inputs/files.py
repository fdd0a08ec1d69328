"""Decodes the bytes of an image or PDF file into pages. The content decides, never the name."""

from __future__ import annotations

import io
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import numpy as np
from PIL import AvifImagePlugin, Image, TiffImagePlugin

from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.inputs.pdf_text import TextLayer, text_layer
from ocr2tex.inputs.pixels import check_size, from_array, from_pil, largest_scale

FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "TIFF", "WEBP")
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
#: PDF readers accept this many bytes of anything before the header.
PDF_HEADER_WITHIN = 1024
#: The TIFF tag that marks a reduced copy or a mask of another page, and the bits that say so.
_SUBFILE_TYPE, _NOT_A_PAGE = 254, 0b101
PDF_DPI = 200
#: A poster gets no more pixels than this. A long page gets as many for each sheet's length of it.
PDF_PIXELS, SHEET_SHAPE = 12_000_000, 1.5
#: PDFium must not be entered from two threads at once.
_pdfium_lock = threading.Lock()


class ImageFile:
    """An opened file of ``count`` pages. Opening reads headers only."""

    def __init__(self, data: bytes) -> None:
        self._pdf: Any = None
        with _decoding():
            if is_pdf(data):
                self._pdf, self.count = _open_pdf(data)
            else:
                self._image = _open(data)
                check_size(*self._image.size)
                self._frames = _pages(self._image)
                self.count = len(self._frames)

    def page(self, index: int, with_text: bool = False) -> tuple[np.ndarray, TextLayer | None]:
        with _decoding():
            if self._pdf is None:
                if self._image.tell() != self._frames[index]:
                    self._image.seek(self._frames[index])
                return from_pil(self._image), None
            with _pdfium_lock, closing(self._pdf[index]) as page:
                pixels = _rendered(page)
                return pixels, text_layer(
                    page, pixels, partial(_rendered, page)
                ) if with_text else None

    def close(self) -> None:
        if self._pdf is None:
            self._image.close()
        else:
            with _pdfium_lock:
                self._pdf.close()


def is_pdf(data: bytes) -> bool:
    """An image whose metadata mention a PDF is still an image."""
    return (
        b"%PDF-" in data[: PDF_HEADER_WITHIN + 5]
        and data[4:8] != b"ftyp"
        and not _opener(data)
        and b"<ink" not in data[:PDF_HEADER_WITHIN]
    )


def _rendered(page: Any) -> np.ndarray:
    with closing(page.render(scale=_pdf_scale(*page.get_size()), rev_byteorder=True)) as bitmap:
        return from_array(bitmap.to_numpy().copy())


def _pdf_scale(width: float, height: float) -> float:
    """In pixels for each point."""
    sheet = width * min(height, SHEET_SHAPE * width)
    return min(PDF_DPI / 72, math.sqrt(PDF_PIXELS / sheet), largest_scale(width, height))


def _open_pdf(data: bytes) -> tuple[Any, int]:
    pdfium = import_extra("pypdfium2", "pdf", "PDF")
    with _pdfium_lock:
        try:
            document = pdfium.PdfDocument(data)
        except pdfium.PdfiumError as error:
            if "password" in str(error).lower():
                raise Ocr2TexError("the PDF needs a password; save a copy without one") from error
            raise
        document.init_forms()  # Without it, what was filled in is not drawn.
        return document, len(document)


def _pages(image: Image.Image) -> Sequence[int]:
    """Further pictures in a phone's photo are previews and depth maps, as a scan's thumbnail is."""
    if image.format in ("JPEG", "MPO", "HEIF"):
        return [image.tell()]
    frames = range(getattr(image, "n_frames", 1))
    if not isinstance(image, TiffImagePlugin.TiffImageFile) or len(frames) == 1:
        return frames
    pages = []
    for frame in frames:
        image.seek(frame)
        pages += [frame] * (not image.tag_v2.get(_SUBFILE_TYPE, 0) & _NOT_A_PAGE)
    return pages or frames


def _open(data: bytes) -> Image.Image:
    # Image.open would print a warning about a large image before we could refuse it.
    if data[4:8] == b"ftyp":
        brands = data[8 : min(int.from_bytes(data[:4]), 256)]
        if b"avif" in brands or b"avis" in brands:
            return AvifImagePlugin.AvifImageFile(io.BytesIO(data))
        if brands[:4] in _HEIC_BRANDS:
            plugin = import_extra("pillow_heif.as_plugin", "heif", "HEIC")
            return plugin.HeifImageFile(io.BytesIO(data))
    if opener := _opener(data):
        return opener(io.BytesIO(data), "")
    raise Ocr2TexError("not an image: expected PNG, JPEG, WebP, BMP, TIFF, GIF, HEIC, PDF or InkML")


def _opener(data: bytes) -> Callable[..., Image.Image] | None:
    Image.preinit()
    for name in FORMATS:
        if name not in Image.OPEN:
            Image.init()
        factory, accepts = Image.OPEN.get(name, (None, None))
        if factory and accepts and accepts(data[:16]) is True:
            return factory
    return None


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except Ocr2TexError:
        raise
    except Exception as error:  # Decoders raise nearly every kind of error on damaged files.
        raise Ocr2TexError(f"the file is truncated or corrupt: {error}") from error
