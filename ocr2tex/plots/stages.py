"""Each stage from the picture to its symbols."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image

from ocr2tex.ink import finder
from ocr2tex.ink.bands import band_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.inputs.sources import Picture
from ocr2tex.page import network
from ocr2tex.page.contours import dilate
from ocr2tex.page.layout import RegionLayout, lay_out
from ocr2tex.page.network import PageNetwork
from ocr2tex.plots.boxes import LINE_COLOUR
from ocr2tex.plots.origin import Origin

STAGE_WIDTH = 1000
#: Neighbouring lines take turns among these colours, and figures are grey.
LINE_COLOURS, FIGURE_COLOUR = ((50, 95, 210), (215, 95, 0), (0, 135, 75)), (170, 170, 170)


def draw_stages(picture: Picture, origin: Origin, symbols: Image.Image) -> Image.Image:
    """Each region's stages, above the picture of all ``symbols``.

    A result keeps no arrays, so the stages are run again, with the same networks, options and turn.
    """
    bands = band_inks(picture.pixels, Finder(origin.folders[finder.KIND]), origin.ink)
    page = PageNetwork(origin.folders[network.KIND])
    regions = (region for inks in bands for region in lay_out(inks, origin.turns, page).regions)
    panels = [
        (title, _fitted(Image.fromarray(stage)))
        for region in regions
        for title, stage in stages_of(region).items()
    ]
    return _stacked([*panels, ("symbols", _fitted(symbols))])


def stages_of(region: RegionLayout) -> dict[str, np.ndarray]:
    """By title, upright and at the scale at which they were worked on."""
    ink = region.ink
    dilated = dilate(ink.mask, ink.dilation)
    outlines, _ = cv2.findContours(dilated, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    contours = cv2.cvtColor(255 - ink.mask // 4, cv2.COLOR_GRAY2RGB)
    cv2.drawContours(contours, outlines, -1, LINE_COLOUR)
    lines = np.full_like(contours, 255)
    lines[region.figures[:, 1], region.figures[:, 0]] = FIGURE_COLOUR
    for index, line in enumerate(region.lines):
        own = cv2.warpAffine(line.mask, line.to_ink, ink.mask.shape[::-1]) & ink.mask
        lines[own > 0] = LINE_COLOURS[index % len(LINE_COLOURS)]
    found = {} if ink.clean else {"where the finder sees writing": ~ink.writing}
    found |= {"blur": ink.blurred, "threshold": ~ink.mask, "dilation": ~dilated}
    return found | {"contours": contours, "lines": lines}


def _fitted(panel: Image.Image) -> Image.Image:
    width, height = (max(round(side * STAGE_WIDTH / max(panel.size)), 1) for side in panel.size)
    return panel.resize((width, height))


def _stacked(panels: Sequence[tuple[str, Image.Image]]) -> Image.Image:
    """Titled pictures, one under another."""
    from PIL import ImageDraw, ImageFont

    sheet = Image.new("RGB", (STAGE_WIDTH, sum(panel.height + 36 for _, panel in panels)), "white")
    top = 0
    for title, panel in panels:
        ImageDraw.Draw(sheet).text((6, top + 6), title, "black", ImageFont.load_default(20))
        sheet.paste(panel, (0, top + 36))
        top += panel.height + 36
    return sheet
