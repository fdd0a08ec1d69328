"""Each stage from the picture to its symbols."""

from __future__ import annotations

import cv2
from PIL import Image, ImageOps

from ocr2tex.drawing.boxes import LINE_COLOUR
from ocr2tex.drawing.origin import Origin
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.inputs.sources import Page
from ocr2tex.page.contours import dilate

STAGE_WIDTH = 1000


def draw_stages(page: Page, origin: Origin, symbols: Image.Image) -> Image.Image:
    """The steps of the region with most writing, above the picture of all ``symbols``."""
    steps = {}
    for ink in find_inks(page.pixels, Finder(origin.finder), origin.ink)[:1]:
        dilated = dilate(ink.mask, ink.dilation)
        outlines, _ = cv2.findContours(dilated, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
        contours = cv2.cvtColor(255 - ink.mask // 4, cv2.COLOR_GRAY2RGB)
        cv2.drawContours(contours, outlines, -1, LINE_COLOUR)
        steps = {} if ink.seen is None else {"where the finder sees writing": ~ink.seen}
        steps |= {"blur": ink.blurred, "threshold": ~ink.mask, "dilation": ~dilated}
        steps["contours"] = contours
    panels = {name: Image.fromarray(step) for name, step in steps.items()}
    return _stacked(panels | {"symbols": symbols})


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
