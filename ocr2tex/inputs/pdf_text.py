"""A PDF page's own text: the glyphs that can be seen, and the page without them."""

from __future__ import annotations

import ctypes
import math
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import cv2
import numpy as np

from ocr2tex.elements import Box

#: Out of 255: a glyph can be seen if it changes some pixel by this much.
VISIBLE = 40
#: In radians: text that is turned by more, as an axis label or a stamp is, is left in the picture.
LEVEL = 0.05
#: In ems: how far the ink of a letter such as f reaches past the pen. PDFium gives only the ink.
OVERHANG = 0.05
#: PDFium's code for a hyphen at the end of a line, and the depth of forms that are looked into.
_LINE_END_HYPHEN, _DEEPEST_FORM = 2, 15
_FIXED_PITCH, _ITALIC = 1, 64


class Font(NamedTuple):
    name: str
    italic: bool
    fixed_pitch: bool
    weight: int


class Glyph(NamedTuple):
    """In the page's pixels. ``text`` is empty if the PDF does not say what it is. ``start`` and
    ``end`` are where the pen stands before and after it, and ``size`` is its font's."""

    text: str
    box: Box
    start: float
    end: float
    baseline: float
    size: float
    font: Font


@dataclass(frozen=True)
class TextLayer:
    """``rest`` is the page without its text, and ``ink`` how much the text changes each pixel."""

    glyphs: list[Glyph]
    rest: np.ndarray
    ink: np.ndarray


def text_layer(page: Any, pixels: np.ndarray, render: Callable[[], np.ndarray]) -> TextLayer | None:
    """Of a pypdfium2 page that ``render`` gave as ``pixels``. None if it shows no text of its own,
    as a scan with a hidden layer does not. The page is changed, and must be closed afterwards."""
    from pypdfium2 import raw

    text = page.get_textpage()
    try:
        glyphs = list(_glyphs(raw, page, text, pixels.shape[1::-1]))
    finally:
        text.close()
    if not glyphs:
        return None
    for part in page.get_objects([raw.FPDF_PAGEOBJ_TEXT], _DEEPEST_FORM):
        raw.FPDFTextObj_SetTextRenderMode(part, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    rest = render()
    ink = cv2.absdiff(pixels, rest)
    ink = ink if ink.ndim == 2 else cv2.max(cv2.max(ink[..., 0], ink[..., 1]), ink[..., 2])
    seen, places = list[Glyph](), set()
    for glyph in glyphs:
        left, top, right, bottom = glyph.box
        # Some programs make bold by printing a glyph twice.
        place = glyph.text, round(4 * glyph.start / glyph.size), round(glyph.baseline)
        again = place in places and glyph.box != seen[-1].box  # A ligature's letters share a box.
        if ink[top:bottom, left:right].max(initial=0) > VISIBLE and not again:
            seen.append(glyph)
            places.add(place)
    level = [glyph for glyph in seen if glyph.size > 0]
    if len(level) <= len(seen) / 2:
        return None
    for left, top, right, bottom in (glyph.box for glyph in seen if glyph.size < 0):
        rest[top:bottom, left:right] = pixels[top:bottom, left:right]
    return TextLayer(level, rest, ink)


def _glyphs(raw: Any, page: Any, text: Any, size: tuple[int, ...]) -> Iterator[Glyph]:
    """One that is not level has a negative size."""
    to_pixels = _page_map(raw, page, size)
    (a, b, e), (c, d, f) = to_pixels.tolist()
    edges, origin = [ctypes.c_double() for _ in range(4)], [ctypes.c_double() for _ in range(2)]
    loose, matrix, fonts = raw.FS_RECTF(), raw.FS_MATRIX(), dict[Any, Font]()
    name, flags, handle = ctypes.create_string_buffer(128), ctypes.c_int(), text.raw
    for index, characters, code in _characters(raw, text):
        raw.FPDFText_GetCharBox(handle, index, *edges)
        raw.FPDFText_GetCharOrigin(handle, index, *origin)
        raw.FPDFText_GetLooseCharBox(handle, index, loose)
        raw.FPDFText_GetMatrix(handle, index, matrix)
        name.value = b""
        raw.FPDFText_GetFontInfo(handle, index, name, len(name), flags)
        if (key := (name.value, flags.value)) not in fonts:
            styles = bool(flags.value & _ITALIC), bool(flags.value & _FIXED_PITCH)
            weight = raw.FPDFText_GetFontWeight(handle, index)
            fonts[key] = Font(name.value.decode("latin-1").split("+")[-1], *styles, weight)
        x0, x1, y0, y1, x, y = (part.value for part in (*edges, *origin))
        xs = a * x0 + b * y0 + e, a * x1 + b * y1 + e
        ys = c * x0 + d * y0 + f, c * x1 + d * y1 + f
        low = max(math.floor(min(xs)), 0), max(math.floor(min(ys)), 0)
        box = Box(*low, min(math.ceil(max(xs)), size[0]), min(math.ceil(max(ys)), size[1]))
        ends = a * loose.left + b * loose.top + e, a * loose.right + b * loose.bottom + e
        turn = math.atan2(c * matrix.a + d * matrix.b, a * matrix.a + b * matrix.b)
        em = abs(raw.FPDFText_GetFontSize(handle, index) * (c * matrix.c + d * matrix.d))
        em = em if abs(turn) < LEVEL and em >= 1 else -1
        if box.left < box.right and box.top < box.bottom:
            start, baseline = a * x + b * y + e, c * x + d * y + f
            end = max(ends) - OVERHANG * em * (max(ends) < max(xs) + 0.01)
            # TeX's bitmap fonts have no name and no map, and their letters stand where ASCII's do.
            characters = chr(code) if not name.value and 32 < code < 127 else characters
            yield Glyph(characters, box, start, end, baseline, em, fonts[key])


def _characters(raw: Any, text: Any) -> Iterator[tuple[int, str, int]]:
    """Each glyph's index, text and code. PDFium counts in UTF-16, and adds spaces and line ends."""
    codes = [raw.FPDFText_GetUnicode(text, index) for index in range(text.count_chars())]
    for index, (code, after) in enumerate(zip(codes, [*codes[1:], 0], strict=False)):
        if 0xD800 <= code < 0xDC00 <= after < 0xE000:
            code = 0x10000 + (code - 0xD800 << 10) + after - 0xDC00
        elif 0xDC00 <= code < 0xE000:
            continue
        unmapped = raw.FPDFText_HasUnicodeMapError(text, index) == 1
        character = chr(code) if code < 0x110000 else "\0"
        if (code == _LINE_END_HYPHEN and not unmapped) or code == 0xAD:
            yield index, "-", code
        elif unmapped or not character.isspace():
            unknown = unmapped or unicodedata.category(character)[0] == "C" or code == 0xFFFD
            yield index, "" if unknown else character, code


def _page_map(raw: Any, page: Any, size: tuple[int, ...]) -> np.ndarray:
    """The 2x3 map from the page's points to its pixels, whatever its crop and rotation."""
    corners, found = np.array([(0, 0), (size[0], 0), (0, size[1])]), []
    for corner in corners.tolist():
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(page, 0, 0, *size, 0, *corner, x, y)
        found.append((x.value, y.value, 1))
    return np.linalg.solve(found, corners).T
