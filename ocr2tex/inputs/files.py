"""Decodes the bytes of an image or PDF file into pages. The content decides, never the name."""

from __future__ import annotations

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from PIL import Image

from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.inputs.pixels import check_size, from_array, from_pil

FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "TIFF", "WEBP", "AVIF")
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
PDF_DPI = 200
PDF_PIXELS = 12_000_000
#: PDFium must not be entered from two threads at once.
_pdfium_lock = threading.Lock()


class ImageFile:
    """An opened file of ``count`` pages. Opening reads headers only."""

    def __init__(self, data: bytes) -> None:
        self._pdf: Any = None
        with _decoding():
            if b"%PDF-" in data[:8]:
                pdfium = import_extra("pypdfium2", "pdf", "PDF")
                with _pdfium_lock:
                    self._pdf = pdfium.PdfDocument(data)
                    self.count = len(self._pdf)
            else:
                self._image = _open(data)
                check_size(*self._image.size)
                # The further pictures in a phone's JPEG are previews and depth maps.
                paged = self._image.format not in ("JPEG", "MPO")
                self.count = getattr(self._image, "n_frames", 1) if paged else 1

    def page(self, index: int) -> np.ndarray:
        with _decoding():
            if self._pdf is None:
                if self.count > 1:
                    self._image.seek(index)
                return from_pil(self._image)
            with _pdfium_lock:
                page = self._pdf[index]
                scale = min(PDF_DPI / 72, math.sqrt(PDF_PIXELS / math.prod(page.get_size())))
                bitmap = page.render(scale=scale, rev_byteorder=True)
                pixels = bitmap.to_numpy().copy()
                bitmap.close()
                page.close()
            return from_array(pixels)

    def close(self) -> None:
        if self._pdf is None:
            self._image.close()
        else:
            with _pdfium_lock:
                self._pdf.close()


def _open(data: bytes) -> Image.Image:
    # Image.open would print a warning about a large image before we could refuse it.
    if data[4:8] == b"ftyp" and data[8:12] in _HEIC_BRANDS:
        plugin = import_extra("pillow_heif.as_plugin", "heif", "HEIC")
        return plugin.HeifImageFile(io.BytesIO(data))
    Image.preinit()
    for name in FORMATS:
        if name not in Image.OPEN:
            Image.init()
        factory, accepts = Image.OPEN.get(name, (None, None))
        if factory and accepts and accepts(data[:16]) is True:
            return factory(io.BytesIO(data), "")
    raise Ocr2TexError("not an image: expected PNG, JPEG, WebP, BMP, TIFF, GIF, HEIC, PDF or InkML")


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except Ocr2TexError:
        raise
    except Exception as error:  # Decoders raise nearly every kind of error on damaged files.
        raise Ocr2TexError(f"the file is truncated or corrupt: {error}") from error
