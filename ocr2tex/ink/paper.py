"""Evens out the light: how much darker each pixel is than the paper around it."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.ink.marks import odd, square
from ocr2tex.ink.options import InkOptions

#: The paper is looked at in a thumbnail of this many pixels a side.
THUMBNAIL = 256
#: A desk is darker than this share of the paper's brightness; a shadow on the page is not.
DESK_BRIGHTNESS = 0.42
#: Or its colour differs by this much, in shares of r + g + b.
DESK_COLOUR = 0.22
#: Or most of its pixels differ from their neighbours by this share of its brightness.
DESK_GRAIN = 0.035


def shrink(image: np.ndarray, scale: float) -> np.ndarray:
    """Resize by ``scale``. Halving first is several times faster on large photos."""
    height, width = image.shape[:2]
    size = (max(round(width * scale), 1), max(round(height * scale), 1))
    if size == (width, height):
        return image
    if scale > 1:
        return cv2.resize(image, size, interpolation=cv2.INTER_CUBIC)
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        even = image[: image.shape[0] & ~1, : image.shape[1] & ~1]
        image = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(image, size, interpolation=cv2.INTER_LINEAR)


def has_light_ink(image: np.ndarray) -> bool:
    """Whether thin things are lighter than their surroundings, as chalk is."""
    grey = _brightness(shrink(image, min(1, 2 * THUMBNAIL / max(image.shape[:2]))))
    counts = cv2.calcHist([grey], [0], None, [256], [0, 256]).ravel()
    if counts[0] + counts[255] == grey.size:  # In pure black and white, the ink is the rarer.
        return bool(counts[0] > counts[255])
    side = min(max(min(grey.shape) / 2, 15), 61)
    padded = np.pad(grey, odd(side) // 2, "symmetric")
    paper = cv2.medianBlur(padded, odd(side))[odd(side) // 2 :, odd(side) // 2 :]
    paper = paper[: grey.shape[0], : grey.shape[1]]
    # The median rounds off the corners of a page, which would count as light marks.
    even = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, square(side)) < 50
    even = even if even.mean() > 0.15 else np.ones_like(even)
    relief = (grey.astype(np.float32) - paper)[even]
    cubes = relief * relief * relief
    light, dark = float(cubes[cubes > 0].sum()), -float(cubes[cubes < 0].sum())
    # Glare and the grain of a desk are light too, so light ink needs a dark ground.
    ground = float(np.percentile(paper[even], 92))
    return light > dark * (1 if ground < 100 else 3 if ground < 150 else 20)


def is_drawing(image: np.ndarray) -> bool:
    """Whether most of the picture is pure black or pure white."""
    return bool(max((image == 0).mean(), (image == 255).mean()) > 0.7)


def dark_on_light(image: np.ndarray, light_ink: bool) -> np.ndarray:
    """One channel in which ink of any colour is dark."""
    grey = _brightness(image)
    if image.ndim == 3:
        red, green, blue = cv2.split(image)
        pick = cv2.max if light_ink else cv2.min
        grey = cv2.addWeighted(grey, 0.6, pick(pick(red, green), blue), 0.4, 0)
    return 255 - grey if light_ink else grey


def blur(grey: np.ndarray, size: float, options: InkOptions) -> np.ndarray:
    if odd(size) == 1:
        return grey
    if options.blur == "median":
        return cv2.medianBlur(grey, min(odd(size), 255))
    if options.blur == "mean":
        return cv2.blur(grey, (odd(size),) * 2)
    return cv2.GaussianBlur(grey, (odd(size),) * 2, 0.2 * size + 0.1)


def darkness(grey: np.ndarray, reach: float) -> np.ndarray:
    """0-255: the share of the paper's light that each pixel lacks.

    Closing wipes out whatever is thinner than ``reach`` and keeps the edges of shadows in place.
    """
    rim = odd(reach) // 2
    padded = cv2.copyMakeBorder(grey, rim, rim, rim, rim, cv2.BORDER_REPLICATE)
    paper = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, square(reach))
    paper = paper[rim : rim + grey.shape[0], rim : rim + grey.shape[1]]
    return cv2.divide(cv2.subtract(paper, grey), cv2.max(paper, 48), scale=255)


def writing_surface(image: np.ndarray) -> np.ndarray | None:
    """A 0/255 thumbnail mask of the page, where a desk shows around it. None if none does."""
    small = shrink(image, min(1, THUMBNAIL / max(image.shape[:2])))
    if min(small.shape[:2]) < THUMBNAIL / 2.5 or max(image.shape[:2]) < 1.5 * THUMBNAIL:
        # A small or narrow picture is a crop, where crowded writing would pass for a desk.
        return None
    grain = cv2.absdiff(_brightness(small), cv2.medianBlur(_brightness(small), 9))
    small = cv2.medianBlur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, square(3)), 15)
    bright = _brightness(small)
    level = np.percentile(bright, 93)
    alike = cv2.medianBlur(grain, 31) < DESK_GRAIN * bright
    alike |= alike.mean() > 0.8  # A grainy patch is writing; a grainy desk is all around.
    if small.ndim == 3:
        colour = (small + np.float32(8)) / (small.sum(2, keepdims=True) + np.float32(24))
        alike &= np.abs(colour - np.median(colour[bright >= 0.9 * level], 0)).sum(2) < DESK_COLOUR
    page = _largest_outline(alike & (bright > DESK_BRIGHTNESS * level))
    if page is None:
        return None
    # The hull takes in the deep shadows that reach the page's edge.
    hull = cv2.fillConvexPoly(np.zeros_like(bright), cv2.convexHull(page), 1)
    page = _largest_outline(alike & hull.view(bool))
    surface = cv2.fillPoly(np.zeros_like(bright), [page], 255)
    if surface.mean() > 0.985 * 255:
        return None
    # Light that fades gradually has no edge, and is still the page.
    rim = cv2.morphologyEx(surface, cv2.MORPH_GRADIENT, square(3)) > 0
    step = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, square(9))[rim]
    if np.median(step.max(1) if step.ndim == 2 else step) < 0.12 * level:
        return None
    return cv2.erode(surface, square(5))


def _largest_outline(region: np.ndarray) -> np.ndarray | None:
    solid = cv2.morphologyEx(region.view(np.uint8), cv2.MORPH_OPEN, square(9))
    outlines, _ = cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return max(outlines, key=cv2.contourArea, default=None)


def _brightness(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
