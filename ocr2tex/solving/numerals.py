"""The value of digits with points and commas among them."""

from __future__ import annotations

import re
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.operations import MAX_DIGITS

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DECIMAL = re.compile(r"\d*([.,]\d+)?")


def numeral(text: str, notes: list[str]) -> Any:
    """A comma is a decimal comma, unless it can only part thousands. Doubts go to ``notes``."""
    if len(text) > MAX_DIGITS:
        raise Ocr2TexError(f"a number is too large to work out: over {MAX_DIGITS} digits")
    if is_thousands(text):
        text = text.replace(",", "")
    elif not _DECIMAL.fullmatch(text):
        raise Ocr2TexError(f"ambiguous notation: {text[:40]} is a list, or no number")
    elif _THOUSANDS.fullmatch(text):
        notes.append(f"reading {text} as {text.replace(',', '.')}, not {text.replace(',', '')}")
    whole, _, decimals = text.replace(",", ".").partition(".")
    return sympy.Rational(int(whole + decimals), 10 ** len(decimals))


def is_thousands(text: str) -> bool:
    """Nobody ends three decimals with a zero, or writes two decimal commas."""
    return bool(_THOUSANDS.fullmatch(text)) and (not _DECIMAL.fullmatch(text) or text[-1] == "0")
