"""Evens out the light: how much darker each pixel is than the paper around it."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.ink.marks import odd, square
from ocr2tex.ink.options import InkOptions


def resized(image: np.ndarray, scale: float) -> np.ndarray:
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


def dark_on_light(image: np.ndarray, light_ink: bool) -> np.ndarray:
    """One channel in which ink of any colour is dark."""
    grey = brightness(image)
    if image.ndim == 3:
        red, green, blue = cv2.split(image)
        pick = cv2.max if light_ink else cv2.min
        grey = cv2.addWeighted(grey, 0.6, pick(pick(red, green), blue), 0.4, 0)
    return 255 - grey if light_ink else grey


def grey_at(image: np.ndarray, scale: float, light_ink: bool) -> np.ndarray:
    """``dark_on_light`` and ``resized``. The colours are mixed where the picture is smaller."""
    if scale > 1:
        return resized(dark_on_light(image, light_ink), scale)
    return dark_on_light(resized(image, scale), light_ink)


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


def brightness(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
