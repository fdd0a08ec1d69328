"""From a picture to the mask of each region's ink, with symbols about 36 pixels high.

Blur and an adaptive threshold make the ink. The finder says how large their kernels should be, and
which of the marks that they make are writing.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.ink import light
from ocr2tex.ink.clean import clean_region
from ocr2tex.ink.finder import TYPICAL_HEIGHT, Finder
from ocr2tex.ink.marks import Marks, pen_width, square
from ocr2tex.ink.options import InkOptions
from ocr2tex.ink.regions import CERTAIN, LIKELY, Region, find_regions, measured
from ocr2tex.ink.ruling import without_ruling
from ocr2tex.ink.threshold import Levels, threshold

#: The working symbol height in pixels. Clean ink within this factor of it is not resampled.
UNIT, NEAR_UNIT = 36, 1.5
#: A page is not enlarged beyond this. On a dense A4 page of print, symbols are then 24 pixels high.
MAX_WORKING_PIXELS = 10_000_000
#: Writing that is enlarged by more than the first is tiny.
TINY, MAX_ENLARGEMENT = 2.0, 4.0
#: A mark is kept whole if the finder confirms this share of it, and else cut down to what it does.
CONFIRMED = 0.85
#: A mark under this share of the ink's darkness is faint. Show-through is, but so is a hairline.
FAINT = 0.45
#: Out of 255, the finder must be this sure of some pixel of a strong mark, and of a faint one.
SEEN_STRONG, SEEN_FAINT = 160, 245
#: A region with less than this share of the darkest one's contrast is show-through or texture.
FAINT_REGION = 0.25
#: A stroke that stands free, and is this dark beside the ink throughout, is whole if the finder
#: confirms this share of it. It takes the middle of a long fraction bar for ruling.
AS_DARK, PARTLY_CONFIRMED = 0.6, 0.1
#: Out of 255: a ground with more grain is noise, in which the finder sees a symbol now and then.
ROUGHEST_GRAIN = 150
#: The paper behind a stroke is looked for within this many pen widths, or this many symbol heights.
PAPER_PENS, PAPER_UNITS = 5, 0.55


@dataclass(frozen=True)
class Ink:
    """The 0/255 ``mask``, the ``blurred`` picture that it came from, the finder's chance of
    ``writing`` in 0-255, and the 2x3 map from their pixels back to the picture's.

    ``unit`` is the symbol height, ``light`` whether the ink was lighter than its ground, and
    ``dilation`` the side of the kernel that closes pen gaps. ``contrast`` is its darkness, of 255.
    In ``clean`` ink every mark is writing, and the finder was not asked.
    """

    mask: np.ndarray
    blurred: np.ndarray
    writing: np.ndarray
    to_picture: np.ndarray
    unit: float
    light: bool
    dilation: int
    contrast: float
    clean: bool

    @property
    def unit_in_picture(self) -> float:
        return self.unit * math.hypot(*self.to_picture[:, 0])


def find_inks(image: np.ndarray, finder: Finder, options: InkOptions) -> list[Ink]:
    """The ink of each region of a uint8 image, grey or RGB, the one with most writing first."""
    image = without_ruling(image)
    if region := clean_region(image):
        inks = [_clean_ink(image, region, options)]
    else:
        looks = (_close_look(image, region, finder) for region in find_regions(image, finder))
        inks = [_found_ink(image, *look, options) for look in looks if look]
    least = FAINT_REGION * max((ink.contrast for ink in inks), default=0)
    return [ink for ink in inks if ink.mask.any() and ink.contrast >= least]


def _clean_ink(image: np.ndarray, region: Region, options: InkOptions) -> Ink:
    scale = _working_scale(region)
    scale = 1 if 1 / NEAR_UNIT <= scale <= NEAR_UNIT else scale
    grey = light.grey_at(region.cut_from(image), scale, region.light)
    # A hairline that has shrunk to less than a pixel needs the blur to hold together.
    blurred = light.blur(grey, _sized(options.blur_size, scale, 3 if scale < 0.6 else 1), options)
    darkness = blurred.max() - blurred
    pen = pen_width(cv2.inRange(darkness, max(int(darkness.max()) // 3, 1), 255))
    mask = threshold(darkness, Levels.of(darkness), _window(pen, scale, options), options)
    to_picture, unit = region.map_from(mask.shape), region.unit * scale
    dilation = round(_sized(options.dilation_size, scale, 1))
    return Ink(mask, blurred, mask, to_picture, unit, region.light, dilation, 255, clean=True)


def _close_look(
    image: np.ndarray, region: Region, finder: Finder
) -> tuple[Region, np.ndarray] | None:
    """The region as measured at the scale that suits the finder, and its chances of writing."""
    scale = min(TYPICAL_HEIGHT / region.unit, _working_scale(region))
    seen = finder.look(light.resized(light.brightness(region.cut_from(image)), scale))
    if region.others is not None:
        seen.writing[cv2.resize(region.others, seen.writing.shape[::-1]) > 0] = 0
    if not (found := measured(seen)):
        return None
    return replace(region, light=found[0], unit=found[1] / scale), seen.writing


def _found_ink(image: np.ndarray, region: Region, writing: np.ndarray, options: InkOptions) -> Ink:
    scale = _working_scale(region)
    grey = light.grey_at(region.cut_from(image), scale, region.light)
    writing, tiny = cv2.resize(writing, grey.shape[::-1]), scale > TINY
    likely = cv2.inRange(writing, LIKELY, 255)
    pen = max(pen_width(likely), 2)
    # What has been enlarged has no grain left to blur away.
    blurred = light.blur(grey, _sized(options.blur_size, scale, 1 if tiny else 3), options)
    darkness = light.darkness(blurred, max(PAPER_PENS * pen, PAPER_UNITS * UNIT))
    surest = cv2.inRange(writing, max(0.9 * int(writing.max()), CERTAIN), 255)
    levels = Levels.of(darkness, cv2.dilate(likely, square(UNIT / 2)), surest)
    dark = cv2.inRange(darkness, levels.paper + AS_DARK * levels.ink, 255)
    mask = threshold(darkness, levels, _window(pen, scale, options), options)
    marks = Marks.of(_confirmed(mask, likely, dark))
    # In tiny writing, a hairline is thinner than a pixel and so always faint.
    strong = (marks.peaks(darkness) > levels.paper + FAINT * levels.ink) | tiny
    seen = marks.peaks(writing) > np.where(strong, SEEN_STRONG, SEEN_FAINT)
    mask = marks.mask(seen & (levels.grain < ROUGHEST_GRAIN))
    # Pencil and dry pens leave gaps of about a pixel. Anything wider joins more than it mends.
    dilation = round(_sized(options.dilation_size, scale, 1 if tiny else 2))
    to_picture, unit = region.map_from(mask.shape), region.unit * scale
    return Ink(mask, blurred, writing, to_picture, unit, region.light, dilation, levels.ink, False)


def _confirmed(mask: np.ndarray, likely: np.ndarray, dark: np.ndarray) -> np.ndarray:
    marks = Marks.of(mask)
    near, firm = (cv2.dilate(part, square(3)) for part in (likely, dark))
    confirmed = marks.shares(near)
    free = ((marks.boxes[:, :2] > 0) & (marks.boxes[:, 2:] < mask.shape[::-1])).all(1)
    stroke = free & (confirmed > PARTLY_CONFIRMED) & (marks.shares(near | firm) > CONFIRMED)
    return marks.mask((confirmed >= CONFIRMED) | stroke) | (mask & likely)


def _working_scale(region: Region) -> float:
    left, top, right, bottom = region.box
    room = math.sqrt(MAX_WORKING_PIXELS / ((right - left) * (bottom - top)))
    return min(UNIT / region.unit, MAX_ENLARGEMENT, room)


def _sized(given: int | None, scale: float, otherwise: float) -> float:
    """A user's size is in pixels of the input."""
    return max(given * scale, 1) if given else otherwise


def _window(pen: float, scale: float, options: InkOptions) -> float:
    """The side of the window that the threshold judges a pixel in."""
    usual = 1.3 * pen + 2 if options.threshold == "contrast" else 8 * pen
    return _sized(options.threshold_size, scale, usual)
