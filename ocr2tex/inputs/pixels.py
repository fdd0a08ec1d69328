"""Any array or PIL image as uint8 pixels: (h, w) grey or (h, w, 3) RGB, upright and opaque."""

from __future__ import annotations

import math
import warnings

import cv2
import numpy as np
from PIL import Image

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.limits import MAX_PIXELS, MAX_SIDE

ORIENTATION_TAG = 274
#: For each EXIF orientation: whether to transpose, and then OpenCV's flip code.
_UPRIGHT = {2: (0, 1), 3: (0, -1), 4: (0, 0), 5: (1, None), 6: (1, 1), 7: (1, -1), 8: (1, 0)}
# Broken EXIF is left aside. A filter for the moment of reading would not be safe between threads.
warnings.filterwarnings("ignore", "(Possibly c|C)orrupt EXIF|Truncated File Read", module="PIL")


def check_size(width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise Ocr2TexError("the image has no pixels")
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise Ocr2TexError(
            f"{width} x {height} pixels is over the limit of {MAX_PIXELS // 10**6} megapixels "
            f"and {MAX_SIDE:,} pixels a side; scale it down"
        )


def largest_scale(width: float, height: float) -> float:
    """The most pixels for each unit with which a picture of that size keeps to the limits."""
    # A hundredth less leaves room for rounding up, and for a rim.
    return 0.99 * min(math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / max(width, height))


def from_pil(image: Image.Image) -> np.ndarray:
    check_size(*image.size)
    image.load()  # Some decoders turn the image upright here, and clear its orientation.
    orientation = _orientation(image)
    if image.mode.startswith(("I", "F")):
        pass
    elif image.has_transparency_data:
        image = image.convert("RGBA") if image.mode not in ("RGBA", "LA") else image
    elif image.mode == "1":
        image = image.convert("L")
    elif image.mode not in ("L", "RGB"):
        image = image.getchannel(0) if image.mode == "LAB" else image.convert("RGB")
    pixels = from_array(np.asarray(image))
    transposed, flip = _UPRIGHT.get(orientation, (0, None))
    pixels = cv2.transpose(pixels) if transposed else pixels
    return pixels if flip is None else cv2.flip(pixels, flip)


def _orientation(image: Image.Image) -> int:
    try:
        return image.getexif().get(ORIENTATION_TAG, 1)
    except Exception:  # Broken EXIF raises errors of many kinds, and spoils no pixel.
        return 1


def from_array(array: np.ndarray) -> np.ndarray:
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels not in (1, 2, 3, 4):
        raise Ocr2TexError(
            f"expected an array of (height, width[, 1-4 channels]), not {array.shape}"
        )
    if array.dtype.kind not in "buif":
        raise Ocr2TexError(f"expected an array of bool, integers or floats, not {array.dtype}")
    check_size(array.shape[1], array.shape[0])
    array = np.asarray(array).reshape(*array.shape[:2], channels)
    if channels == 4 and array.dtype == np.uint8:  # NumPy takes five times as long to drop one.
        colour = _bytes(cv2.cvtColor(array, cv2.COLOR_RGBA2RGB))
    else:
        colour = _bytes(array[..., :3] if channels > 2 else array[..., 0])
    return _opaque(colour, _bytes(array[..., -1])) if channels in (2, 4) else colour


def _bytes(values: np.ndarray) -> np.ndarray:
    """Ranges of 0-1 and 0-255 are taken as they are. Any other is stretched over 0-255."""
    # The first row settles it for nearly every picture, and spares a pass over the rest.
    if values.dtype == np.uint8 and (values[0].max() > 1 or values.max() != 1):
        return np.ascontiguousarray(values)
    low, high = float(values.min()), float(values.max())
    if not np.isfinite(high - low):
        raise Ocr2TexError("the array holds NaN or infinity")
    low = min(low, 0)
    scale = 255 if high - low <= 1 else 1 if 2 < high - low <= 255 else 255 / (high - low)
    result = np.empty(values.shape, np.uint8)
    for top in range(0, len(values), 256):  # In bands, so that no float copy of it all is made.
        result[top : top + 256] = (values[top : top + 256].astype(float) - low) * scale + 0.5
    return result


def _opaque(colour: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    """Put a background behind it: its own paper if it has one, else what shows its ink best."""
    if alpha.min() == 255:
        return colour
    visible = cv2.inRange(alpha, max(int(alpha.max()) // 2, 1), 255)
    shade = cv2.mean(colour, visible)[: 3 if colour.ndim == 3 else 1]
    if cv2.countNonZero(visible) < 0.5 * visible.size:
        shade = (255 if np.mean(shade) < 150 else 0,) * len(shade)
    weight = cv2.merge([alpha] * len(shade))
    behind = cv2.multiply(255 - weight, (*shade, 0, 0, 0)[:4], scale=1 / 255)
    return cv2.add(cv2.multiply(colour, weight, scale=1 / 255), behind)
