"""The input, with each symbol's box, label and confidence."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageOps

from ocr2tex.elements import Box, Line
from ocr2tex.inputs.sources import Picture
from ocr2tex.markup.tree import GAP
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.plots.origin import in_pixels

#: Pictures are scaled so that symbols are this many pixels high, within the largest side.
SYMBOL_PIXELS, LARGEST_SIDE = 80, 2400
#: The least confidence for each colour.
COLOURS = ((0.9, (0, 125, 70)), (0.6, (200, 115, 0)), (0.0, (205, 30, 45)))
LINE_COLOUR, UNREAD_COLOUR = (50, 95, 210), (150, 40, 190)


def draw_boxes(lines: Sequence[Line], unread: Sequence[Box], picture: Picture) -> Image.Image:
    from PIL import ImageDraw, ImageFont

    symbols = [symbol for line in lines for symbol in line.symbols if symbol.label != GAP]
    heights = [(s.box.bottom - s.box.top) / picture.to_source[0, 0] for s in symbols]
    wanted = SYMBOL_PIXELS / np.percentile(heights, 70) if heights else 1
    scale = min(wanted, LARGEST_SIDE / max(picture.pixels.shape[:2]))
    size = [max(round(side * scale), 1) for side in picture.pixels.shape[1::-1]]
    font = ImageFont.load_default(max(round(17 * scale / wanted), 11))
    rim = 26  # Room for the labels of symbols at the edge.
    sheet = Image.fromarray(picture.pixels).resize((size[0], size[1])).convert("RGB")
    sheet = ImageOps.expand(sheet, rim, "white")
    pen = ImageDraw.Draw(sheet)

    def corners(box: tuple[int, ...]) -> np.ndarray:
        return in_pixels([box], picture)[0] * scale + rim

    for line in lines:
        pen.rectangle((corners(line.box) + np.array([-5, -5, 5, 5])).tolist(), outline=LINE_COLOUR)
    captions = [(box, "not read", UNREAD_COLOUR) for box in unread]
    for symbol in symbols:
        colour = next(colour for least, colour in COLOURS if symbol.confidence >= least)
        label = words_of(symbol.label) if is_words(symbol.label) else symbol.label
        captions.append((symbol.box, f"{label} {symbol.confidence:.0%}", colour))
    for source_box, text, colour in captions:
        box = corners(source_box).tolist()
        pen.rectangle(box, outline=colour, width=2)
        at = (box[0] + 1, box[1])
        pen.rectangle(pen.textbbox(at, text, font, "ld", stroke_width=2), colour)
        pen.text(at, text, "white", font, "ld")
    return sheet
