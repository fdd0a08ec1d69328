"""Refuses a page with more mathematics than can be read in good time."""

from __future__ import annotations

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.limits import MAX_MATH_MARKS


def check_crowding(math_marks: float) -> None:
    """``math_marks`` is an estimate of the marks that are no words."""
    if math_marks > MAX_MATH_MARKS:
        raise Ocr2TexError(
            f"about {round(math_marks):,} separate marks are over the limit of "
            f"{MAX_MATH_MARKS:,} beside words"
        )
