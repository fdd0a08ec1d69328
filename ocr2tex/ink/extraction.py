"""From a picture to a level mask of its ink, with symbols about 32 pixels high.

A first look at the whole picture finds the writing and measures it. A second look at the writing
alone, at the working scale, blurs and thresholds with kernels sized from those measurements.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink import paper
from ocr2tex.ink.clutter import drop_clutter
from ocr2tex.ink.marks import Marks, pen_width, square, symbol_height
from ocr2tex.ink.options import InkOptions
from ocr2tex.ink.ruling import Rule, find_ruling, remove_ruling
from ocr2tex.ink.skew import measure_skew
from ocr2tex.ink.threshold import Levels, threshold
from ocr2tex.inputs.limits import MAX_MARKS

#: The working symbol height in pixels, and the heights that are near enough not to resample.
UNIT = 36
NEAR_UNIT = (24, 52)
FIRST_LOOK_PIXELS = 1_200_000
#: A drawing up to this size is looked at whole, as it may then need no second look.
DRAWING_PIXELS = 6_000_000
MAX_WORKING_PIXELS = 16_000_000
MAX_ENLARGEMENT = 4.0


@dataclass(frozen=True)
class Ink:
    """The 0/255 ``mask``, the ``blurred`` picture that it came from, and the 2x3 map from their
    pixels back to the input's. ``dilation`` is the side of the kernel that closes pen gaps."""

    mask: np.ndarray
    blurred: np.ndarray
    to_source: np.ndarray
    dilation: int = 1


@dataclass(frozen=True)
class _Look:
    """What the first look found, at ``scale`` times the input's size."""

    scale: float
    blurred: np.ndarray
    mask: np.ndarray
    rules: list[Rule]
    clean: bool


def find_ink(image: np.ndarray, options: InkOptions) -> Ink:
    """The ink of a uint8 image, grey or RGB."""
    return next(ink_variants(image, options))


def ink_variants(image: np.ndarray, options: InkOptions) -> Iterator[Ink]:
    """The likeliest ink, and then for a photo the others that are worth reading if that fails."""
    pixels = image.shape[0] * image.shape[1]
    drawn = FIRST_LOOK_PIXELS < pixels < DRAWING_PIXELS and paper.is_drawing(image[::4, ::4])
    scale = 1 if drawn else min(1, math.sqrt(FIRST_LOOK_PIXELS / pixels))
    small = paper.shrink(image, scale)
    light_ink = paper.has_light_ink(small)
    look = _first_look(small, scale, light_ink, options)
    marks = Marks.of(look.mask)
    if not len(marks):
        yield Ink(look.mask, look.blurred, np.eye(2, 3) / scale)
        return
    unit, pen = symbol_height(marks.boxes, marks.areas) / scale, pen_width(look.mask) / scale
    if look.clean and scale == 1 and NEAR_UNIT[0] <= unit <= NEAR_UNIT[1]:
        ink = Ink(look.mask, look.blurred, np.eye(2, 3), options.dilation_size or 1)
    else:
        ink = _second_look(image, light_ink, look, unit, pen, options)
    skews = measure_skew(ink.mask, unit / ink.to_source[0, 0])
    yield _levelled(ink, skews[0])
    if not look.clean:
        yield from (_levelled(ink, skew) for skew in skews[1:])
        if options == InkOptions():
            sharp = _second_look(image, light_ink, look, unit, pen, options, sharpened=True)
            yield _levelled(sharp, skews[0])


def _first_look(small: np.ndarray, scale: float, light_ink: bool, options: InkOptions) -> _Look:
    grey = paper.dark_on_light(small, light_ink)
    # A drawing has one exact background colour, and no grain to blur away.
    counts = cv2.calcHist([grey], [0], None, [256], [0, 256]).ravel()
    clean = bool(counts.max() > 0.5 * grey.size and counts[counts.argmax() + 3 :].sum() == 0)
    blur_size = options.blur_size * scale if options.blur_size else 1 if clean else 3
    blurred = paper.blur(grey, blur_size, options)
    surface = None if light_ink else paper.writing_surface(small)
    if surface is not None:
        surface = cv2.resize(surface, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    darkness = paper.darkness(blurred, np.clip(min(grey.shape) / 5, 17, 61))
    darkness = darkness if surface is None else darkness & surface
    levels = Levels.of(darkness, surface)
    two_tone = np.count_nonzero(counts) <= 2
    rules = [] if levels.blank or two_tone else find_ruling(darkness, levels, surface)
    if rules:
        darkness = remove_ruling(darkness, rules, levels, _rule_reach(grey.shape, 1))
        levels = Levels.of(darkness, surface)
    if levels.blank:
        return _Look(scale, blurred, np.zeros_like(grey), [], clean)
    size = options.threshold_size * scale if options.threshold_size else _neighbourhood(3, options)
    mask = threshold(darkness, levels, size, options)
    if (count := cv2.connectedComponents(mask)[0] - 1) > MAX_MARKS:
        raise Ocr2TexError(f"{count:,} separate marks are over the limit of {MAX_MARKS:,}")
    mask = drop_clutter(mask, surface, clean=clean and not rules and count < 200)
    return _Look(scale, blurred, mask, rules, clean and not rules)


def _second_look(
    image: np.ndarray,
    light_ink: bool,
    look: _Look,
    unit: float,
    pen: float,
    options: InkOptions,
    *,
    sharpened: bool = False,
) -> Ink:
    """``unit`` and ``pen`` are in pixels of ``image``. Sharpening opens loops that blur shut."""
    x, y, width, height = np.array(cv2.boundingRect(look.mask)) / look.scale
    left, top = max(int(x - unit), 0), max(int(y - unit), 0)
    region = image[top : int(y + height + unit) + 1, left : int(x + width + unit) + 1]
    room = math.sqrt(MAX_WORKING_PIXELS / (region.shape[0] * region.shape[1]))
    scale = min(UNIT / unit, MAX_ENLARGEMENT, room)
    # A hairline would fade as it shrinks, so it is first widened to what will be two pixels.
    finer = min(1, max(scale, 2.5 / pen))
    grey = paper.dark_on_light(paper.shrink(region, finer), light_ink)
    if scale * pen < 1.5 and scale < 0.7 * finer:
        grey = cv2.erode(paper.blur(grey, 3, options), square(finer * (2 / scale - pen)))
        pen = 2 / scale
    grey = paper.shrink(grey, scale / finer)
    pen *= scale
    blur_size = options.blur_size * scale if options.blur_size else 1 if look.clean else 3
    blurred = paper.blur(grey, blur_size, options)
    if sharpened:
        blurred = cv2.addWeighted(
            blurred, 2.2, cv2.GaussianBlur(blurred, (0, 0), 0.6 * pen), -1.2, 0
        )

    to_source = np.array([[1 / scale, 0, left], [0, 1 / scale, top]])
    to_source[:, 2] += 0.5 / scale - 0.5
    known = cv2.dilate(look.mask, square(1.5 * look.scale / scale))
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    known = cv2.warpAffine(known, to_source * look.scale, grey.shape[::-1], flags=flags)
    near = cv2.dilate(known, square(0.6 * UNIT))
    darkness = paper.darkness(blurred, max(5 * pen, 0.55 * UNIT))
    if look.rules:
        zoom, origin = scale / look.scale, np.array([left, top]) * look.scale
        rules = [rule.scaled(zoom, origin) for rule in look.rules]
        reach = _rule_reach(look.mask.shape, zoom)
        darkness = remove_ruling(darkness, rules, Levels.of(darkness), reach)
    size = options.threshold_size * scale if options.threshold_size else None
    mask = threshold(
        darkness, Levels.of(darkness, near), size or _neighbourhood(pen, options), options
    )
    marks = Marks.of(mask & near)
    mask = marks.mask(marks.peaks(known) > 0)
    # Pencil and dry pens leave gaps of about a pixel. Anything wider joins more than it mends.
    dilation = 1 if look.clean or sharpened else 2
    if options.dilation_size:
        dilation = max(round(options.dilation_size * scale), 1)
    return Ink(mask, blurred, to_source, dilation)


def _neighbourhood(pen: float, options: InkOptions) -> float:
    return 1.3 * pen + 2 if options.threshold == "contrast" else 8 * pen


def _rule_reach(shape: tuple[int, ...], zoom: float) -> int:
    return round(max(max(shape) / 110, 6) * zoom) + 2


def _levelled(ink: Ink, skew: float) -> Ink:
    if not skew:
        return ink
    height, width = ink.mask.shape
    turn = cv2.getRotationMatrix2D((0, 0), skew, 1)
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ turn[:, :2].T
    turn[:, 2] = -corners.min(0)
    size = np.ceil(np.ptp(corners, axis=0)).astype(int)
    mask = cv2.inRange(cv2.warpAffine(ink.mask, turn, size), 110, 255)
    blurred = cv2.warpAffine(ink.blurred, turn, size, borderMode=cv2.BORDER_REPLICATE)
    to_source = ink.to_source @ np.vstack([cv2.invertAffineTransform(turn), (0, 0, 1)])
    return Ink(mask, blurred, to_source, ink.dilation)
