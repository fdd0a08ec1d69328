"""The settings of the ink step that users can override."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ocr2tex.errors import Ocr2TexError

BLURS = ("gaussian", "mean", "median")
THRESHOLDS = ("contrast", "gaussian", "mean", "otsu")
MAX_KERNEL = 255


@dataclass(frozen=True, kw_only=True)
class InkOptions:
    """How ink is told from paper. Sizes are in pixels of the input; None sizes them from the ink.

    ``threshold="contrast"`` cuts each stroke at half its own darkness. ``"gaussian"`` and
    ``"mean"`` compare a pixel with the weighted or plain mean around it, and ``"otsu"`` uses one
    level for the page. All four work on the image after its lighting is evened out.
    """

    blur: Literal["gaussian", "mean", "median"] = "gaussian"
    threshold: Literal["contrast", "gaussian", "mean", "otsu"] = "contrast"
    blur_size: int | None = None
    threshold_size: int | None = None
    dilation_size: int | None = None

    def __post_init__(self) -> None:
        for name, kinds in (("blur", BLURS), ("threshold", THRESHOLDS)):
            if (kind := getattr(self, name)) not in kinds:
                raise Ocr2TexError(f"{name} must be one of {', '.join(kinds)}, not {kind!r}")
        for name in ("blur_size", "threshold_size", "dilation_size"):
            size = getattr(self, name)
            if size is not None and not (isinstance(size, int) and 1 <= size <= MAX_KERNEL):
                raise Ocr2TexError(f"{name} must be 1 to {MAX_KERNEL} pixels, not {size!r}")
