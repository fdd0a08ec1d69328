"""From a region of a picture to a mask of its ink, with symbols about 36 pixels high.

Blur and an adaptive threshold make the ink. The finder says how large their kernels should be, and
which of the marks that they make are writing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink import light
from ocr2tex.ink.drawings import as_drawing
from ocr2tex.ink.finder import TYPICAL_HEIGHT, Finder
from ocr2tex.ink.marks import Marks, most_marks, pen_width, square
from ocr2tex.ink.options import InkOptions
from ocr2tex.ink.regions import LIKELY, Region, find_regions, measured, widened
from ocr2tex.ink.threshold import Levels, threshold
from ocr2tex.inputs.limits import MAX_MARKS
from symbol_cnn.networks.threads import both

#: The working symbol height in pixels, and the heights at which a drawing is not resampled.
UNIT, NEAR_UNIT = 36, (24, 52)
MAX_WORKING_PIXELS = 20_000_000
#: Writing that is enlarged by more than the first is tiny.
TINY, MAX_ENLARGEMENT = 2.0, 4.0
#: If the closer look finds the symbol height off by more than this factor, it is taken again.
WRONG_SIZE = 1.5
#: A mark is kept whole if the finder confirms this share of it, and else cut down to what it does
#: confirm. A doubtful photo is read again with the second share, for long strokes that it broke.
CONFIRMED, BARELY_CONFIRMED = 0.85, 0.4
#: A mark is faint under this share of the ink's darkness. Out of 255, the finder must be this sure
#: of some pixel of a strong mark, and of a faint one: show-through is faint, but so is a hairline.
FAINT, SEEN_STRONG, SEEN_FAINT = 0.45, 160, 245
#: Out of 255: the ink's darkness is measured where the finder is this sure. Less may be ruling.
SUREST = 245
#: A region with less than this share of the darkest one's contrast is show-through or texture.
FAINT_REGION = 0.25
#: A stroke that stands free, and is this dark beside the ink throughout, is whole if the finder
#: confirms this share of it. It takes the middle of a long fraction bar for ruling.
AS_DARK, PARTLY_CONFIRMED = 0.6, 0.1
#: Out of 255: a ground with more grain is noise, in which the finder sees a symbol now and then.
#: The roughest in the development sets has half as much.
ROUGHEST_GRAIN = 150
#: The paper behind a stroke is looked for within this many pen widths, or this many symbol heights.
PAPER_PENS, PAPER_UNITS = 5, 0.55


@dataclass(frozen=True)
class Ink:
    """The 0/255 ``mask``, the ``blurred`` picture that it came from, and the 2x3 map from their
    pixels back to the input's.

    ``unit`` is the symbol height, ``light`` whether the ink was lighter than its ground, and
    ``dilation`` the side of the kernel that closes pen gaps. ``contrast`` is its darkness, of 255.
    ``seen`` is the finder's chance of writing in 0-255, if it was asked. For pen input, ``strokes``
    has 1 + the index of the stroke at each pixel. ``marks`` were found on the way, and are often
    those of the mask without its margins.
    """

    mask: np.ndarray
    blurred: np.ndarray
    to_source: np.ndarray
    unit: float
    light: bool
    dilation: int = 1
    contrast: float = 255
    seen: np.ndarray | None = None
    strokes: np.ndarray | None = None
    marks: Marks | None = None


def find_inks(image: np.ndarray, finder: Finder, options: InkOptions) -> list[Ink]:
    """The ink of each region of a uint8 image, grey or RGB, the one with most writing first."""
    return next(ink_variants(image, finder, options))


def ink_variants(image: np.ndarray, finder: Finder, options: InkOptions) -> Iterator[list[Ink]]:
    """The likeliest ink, and then for a photo the others that are worth reading if that fails."""
    if drawing := as_drawing(image):
        yield _checked([_drawn(image, drawing, options)])
        return
    looks = [look for r in find_regions(image, finder) if (look := _closer(image, r, finder))]
    first = _checked([_photographed(look, options, CONFIRMED) for look in looks])
    yield first
    generous = _checked([_photographed(look, options, BARELY_CONFIRMED) for look in looks])
    if [ink.mask.sum() for ink in generous] != [ink.mask.sum() for ink in first]:
        yield generous
    if options == InkOptions():
        yield _checked([_photographed(look, options, CONFIRMED, sharp=True) for look in looks])


def with_strokes(inks: list[Ink], strokes: np.ndarray | None) -> list[Ink]:
    """``strokes`` numbers the pen's strokes in the input's pixels, if a pen drew it."""
    if strokes is None:
        return inks
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    return [
        replace(
            ink, strokes=cv2.warpAffine(strokes, ink.to_source, ink.mask.shape[::-1], flags=flags)
        )
        for ink in inks
    ]


@dataclass(frozen=True)
class _Look:
    """A region at the working scale: dark on light, and what the finder saw there."""

    grey: np.ndarray
    seen: np.ndarray
    scale: float
    region: Region


def _checked(inks: list[Ink]) -> list[Ink]:
    quick_bounds = cv2.countNonZero, most_marks  # Counting the marks themselves takes longer.
    if all(sum(bound(ink.mask) for ink in inks) > MAX_MARKS for bound in quick_bounds):
        count = sum(cv2.connectedComponents(ink.mask)[0] - 1 for ink in inks)
        if count > MAX_MARKS:
            raise Ocr2TexError(f"{count:,} separate marks are over the limit of {MAX_MARKS:,}")
    least = FAINT_REGION * max((ink.contrast for ink in inks), default=0)
    return [ink for ink in inks if cv2.countNonZero(ink.mask) and ink.contrast >= least]


def _cut_out(image: np.ndarray, region: Region) -> tuple[np.ndarray, float]:
    """The region's pixels, and the scale that brings them to the working size."""
    left, top, right, bottom = region.box
    room = math.sqrt(MAX_WORKING_PIXELS / ((right - left) * (bottom - top)))
    return image[top:bottom, left:right], min(UNIT / region.unit, MAX_ENLARGEMENT, room)


def _to_source(region: Region, shape: tuple[int, ...]) -> np.ndarray:
    left, top, right, bottom = region.box
    across, down = (right - left) / shape[1], (bottom - top) / shape[0]
    return np.array([[across, 0, left + across / 2 - 0.5], [0, down, top + down / 2 - 0.5]])


def _drawn(image: np.ndarray, region: Region, options: InkOptions) -> Ink:
    pixels, scale = _cut_out(image, region)
    scale = 1 if NEAR_UNIT[0] <= region.unit <= NEAR_UNIT[1] and scale > 0.6 else scale
    pixels = light.resized(light.without_idle_colour(pixels), scale)
    grey = light.dark_on_light(pixels, region.light)
    # A hairline that has shrunk to less than a pixel needs the blur to hold together.
    blurred = light.blur(grey, _sized(options.blur_size, scale, 3 if scale < 0.6 else 1), options)
    ink, paper, _, _ = cv2.minMaxLoc(blurred)
    darkness, darkest = int(paper) - blurred, int(paper - ink)
    mask = cv2.inRange(darkness, max(darkest // 3, 1), 255)
    # Where there are just two tones, the default threshold would give this very mask.
    if options.threshold != "contrast" or cv2.countNonZero(cv2.inRange(darkness, 1, darkest - 1)):
        pen, levels = both(lambda: pen_width(mask), lambda: Levels.of(darkness), mask.size)
        size = _sized(options.threshold_size, scale, _neighbourhood(pen, options))
        mask = threshold(darkness, levels, size, options)
    dilation = round(_sized(options.dilation_size, scale, 1))
    to_source, marks = _to_source(region, mask.shape), region.marks if scale == 1 else None
    return Ink(mask, blurred, to_source, region.unit * scale, region.light, dilation, marks=marks)


def _closer(image: np.ndarray, region: Region, finder: Finder, again: bool = True) -> _Look | None:
    pixels, scale = _cut_out(image, region)
    near = min(TYPICAL_HEIGHT / region.unit, scale)
    sighting = finder.look(light.resized(light.brightness(pixels), near))
    if region.others is not None:
        sighting.ink[cv2.resize(region.others, sighting.ink.shape[::-1]) > 0] = 0
    if not (found := measured(sighting)):
        return None
    is_light, unit = found[0], found[1] / near
    if again and abs(math.log(unit / region.unit)) > math.log(WRONG_SIZE):
        return _closer(image, replace(region, unit=unit), finder, again=False)
    if again and (wider := widened(region, sighting, image.shape)):
        return _closer(image, wider, finder, again=False)
    grey = light.dark_on_light(light.resized(pixels, scale), is_light)
    return _Look(
        grey,
        cv2.resize(sighting.ink, grey.shape[::-1]),
        scale,
        replace(region, unit=unit, light=is_light),
    )


def _photographed(look: _Look, options: InkOptions, share: float, *, sharp: bool = False) -> Ink:
    """Sharpening opens loops that blur has shut."""
    likely, scale = cv2.inRange(look.seen, LIKELY, 255), look.scale
    pen = max(pen_width(likely), 2)
    # What has been enlarged has no grain left to blur away.
    blurred = light.blur(
        look.grey, _sized(options.blur_size, scale, 3 if scale < TINY else 1), options
    )
    if sharp:
        blurred = cv2.addWeighted(
            blurred, 2.2, cv2.GaussianBlur(blurred, (0, 0), 0.6 * pen), -1.2, 0
        )
    darkness = light.darkness(blurred, max(PAPER_PENS * pen, PAPER_UNITS * UNIT))
    surest = cv2.inRange(look.seen, min(SUREST, int(look.seen.max()) * 0.9), 255)
    levels = Levels.of(darkness, cv2.dilate(likely, square(UNIT / 2)), surest)
    size = _sized(options.threshold_size, scale, _neighbourhood(pen, options))
    dark = cv2.inRange(darkness, levels.paper + AS_DARK * levels.ink, 255)
    marks = Marks.of(_confirmed(threshold(darkness, levels, size, options), likely, dark, share))
    # In tiny writing, a hairline is thinner than a pixel and so always faint.
    strong = (marks.peaks(darkness) > levels.paper + FAINT * levels.ink) | (scale > TINY)
    seen = marks.peaks(look.seen) > np.where(strong, SEEN_STRONG, SEEN_FAINT)
    mask = marks.mask(seen & (levels.grain < ROUGHEST_GRAIN))
    # Pencil and dry pens leave gaps of about a pixel. Anything wider joins more than it mends.
    dilation = round(_sized(options.dilation_size, scale, 1 if sharp or scale > TINY else 2))
    to_source = _to_source(look.region, mask.shape)
    unit = look.region.unit * scale
    return Ink(mask, blurred, to_source, unit, look.region.light, dilation, levels.ink, look.seen)


def _confirmed(mask: np.ndarray, likely: np.ndarray, dark: np.ndarray, share: float) -> np.ndarray:
    marks = Marks.of(mask)
    near, firm = (cv2.dilate(part, square(3)) for part in (likely, dark))
    confirmed = marks.shares(near)
    free = ((marks.boxes[:, :2] > 0) & (marks.boxes[:, 2:] < mask.shape[::-1])).all(1)
    stroke = free & (confirmed > PARTLY_CONFIRMED) & (marks.shares(near | firm) > CONFIRMED)
    return marks.mask((confirmed >= share) | stroke) | (mask & likely)


def _sized(given: int | None, scale: float, otherwise: float) -> float:
    """A user's size is in pixels of the input."""
    return max(given * scale, 1) if given else otherwise


def _neighbourhood(pen: float, options: InkOptions) -> float:
    return 1.3 * pen + 2 if options.threshold == "contrast" else 8 * pen
