"""Pictures of what happened: boxes and labels over the input, and the stages before them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import cv2
import numpy as np
from PIL import Image, ImageOps

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import Document, Page, Source, naming, source_name
from ocr2tex.segmentation.ink import find_ink
from ocr2tex.segmentation.lines import dilate
from ocr2tex.segmentation.options import InkOptions

if TYPE_CHECKING:
    from ocr2tex.reading import Attention
    from ocr2tex.result import Result

#: Pictures are scaled so that symbols are this many pixels high, within the largest side.
SYMBOL_PIXELS, LARGEST_SIDE = 80, 2400
STAGE_WIDTH = 1000
ATTENTION_PANEL, MOST_TOKENS = (400, 110), 300
#: The least confidence for each colour.
COLOURS = ((0.9, (0, 125, 70)), (0.6, (200, 115, 0)), (0.0, (205, 30, 45)))
LINE_COLOUR = (50, 95, 210)


@dataclass(frozen=True)
class Origin:
    """What a result was read from, so that it can be drawn later."""

    source: Source
    page: int
    ink: InkOptions
    attention: Sequence[Attention] = ()

    def load(self) -> Page:
        with naming(source_name(self.source)), Document(self.source) as document:
            return document.page(self.page)


def draw_result(result: Result, origin: Origin, *, stages: bool) -> Image.Image:
    page = origin.load()
    symbols = _symbols(result, page)
    if not stages:
        return symbols
    ink = find_ink(page.pixels, origin.ink)
    outlines, _ = cv2.findContours(dilate(ink), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    contours = cv2.cvtColor(255 - ink.mask // 4, cv2.COLOR_GRAY2RGB)
    cv2.drawContours(contours, outlines, -1, LINE_COLOUR)
    steps = {"blur": ink.blurred, "threshold": ~ink.mask, "dilation": ~dilate(ink)}
    panels = {
        name: Image.fromarray(step) for name, step in (steps | {"contours": contours}).items()
    }
    return _stacked(panels | {"symbols": symbols})


def draw_attention(origin: Origin) -> Image.Image:
    from PIL import ImageDraw, ImageFont

    if not origin.attention:
        raise Ocr2TexError('only writing that was read with mode="seq2seq" has attention to draw')
    page = origin.load()
    steps, (width, height) = origin.attention[:MOST_TOKENS], ATTENTION_PANEL
    sheet = Image.new("RGB", (3 * width, -(-len(steps) // 3) * (height + 30)), "white")
    picture = Image.fromarray(page.pixels).convert("RGB")
    for index, step in enumerate(steps):
        boxes = _in_pixels(step.boxes, page)
        low, high = boxes[:, :2].min(0), boxes[:, 2:].max(0)
        scale = ((width - 12, height) / (high - low)).min()
        size = np.maximum((high - low) * scale, 1).astype(int).tolist()
        panel = picture.crop((*low.tolist(), *high.tolist())).resize((size[0], size[1]))
        pen = ImageDraw.Draw(panel, "RGBA")
        for box, weight in zip((boxes - np.tile(low, 2)) * scale, step.weights, strict=True):
            pen.rectangle(box.tolist(), (255, 110, 0, round(150 * weight)))
        left, top = index % 3 * width + 6, index // 3 * (height + 30)
        ImageDraw.Draw(sheet).text((left, top + 4), step.token, "black", ImageFont.load_default(18))
        sheet.paste(panel, (left, top + 28))
    return sheet


def _in_pixels(boxes: Sequence[Sequence[int]] | np.ndarray, page: Page) -> np.ndarray:
    corners = np.reshape(boxes, (-1, 2, 2)).astype(float)
    return cv2.transform(corners, cv2.invertAffineTransform(page.to_source)).reshape(-1, 4)


def _stacked(panels: dict[str, Image.Image]) -> Image.Image:
    """Titled pictures, one under another."""
    from PIL import ImageDraw, ImageFont

    fitted = [ImageOps.contain(panel, (STAGE_WIDTH, STAGE_WIDTH)) for panel in panels.values()]
    sheet = Image.new("RGB", (STAGE_WIDTH, sum(panel.height + 36 for panel in fitted)), "white")
    top = 0
    for title, panel in zip(panels, fitted, strict=True):
        ImageDraw.Draw(sheet).text((6, top + 6), title, "black", ImageFont.load_default(20))
        sheet.paste(panel, (0, top + 36))
        top += panel.height + 36
    return sheet


def _symbols(result: Result, page: Page) -> Image.Image:
    from PIL import ImageDraw, ImageFont

    heights = [(s.box.bottom - s.box.top) / page.to_source[0, 0] for s in result.symbols]
    wanted = SYMBOL_PIXELS / np.percentile(heights, 70) if heights else 1
    scale = min(wanted, LARGEST_SIDE / max(page.pixels.shape[:2]))
    size = [max(round(side * scale), 1) for side in page.pixels.shape[1::-1]]
    font = ImageFont.load_default(max(round(17 * scale / wanted), 11))
    rim = 26  # Room for the labels of symbols at the edge.
    picture = Image.fromarray(page.pixels).resize((size[0], size[1])).convert("RGB")
    picture = ImageOps.expand(picture, rim, "white")
    pen = ImageDraw.Draw(picture)

    def corners(box: tuple[int, ...]) -> np.ndarray:
        return _in_pixels([box], page)[0] * scale + rim

    for line in result.lines:
        pen.rectangle((corners(line.box) + np.array([-5, -5, 5, 5])).tolist(), outline=LINE_COLOUR)
    for symbol in result.symbols:
        colour = next(colour for least, colour in COLOURS if symbol.confidence >= least)
        box = corners(symbol.box).tolist()
        pen.rectangle(box, outline=colour, width=2)
        text, at = f"{symbol.label} {symbol.confidence:.0%}", (box[0] + 1, box[1])
        pen.rectangle(pen.textbbox(at, text, font, "ld", stroke_width=2), colour)
        pen.text(at, text, "white", font, "ld")
    return picture
