"""The value of digits with points and commas among them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Node
from ocr2tex.solving.operations import MAX_DIGITS
from ocr2tex.solving.statements import text_of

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


def recurring(text: str, period: str, notes: list[str]) -> Any:
    """``text`` ends with its point or with decimals, and the digits of ``period`` recur."""
    if not re.fullmatch(r"\d*[.,]\d*", text):
        raise Ocr2TexError(f"ambiguous notation: {text[:40]} is a list, or no number")
    text = text.replace(",", ".")
    step = sympy.Rational(1, 10 ** len(text.partition(".")[2]) * (10 ** len(period) - 1))
    return numeral(text + "0", notes) + numeral(period, notes) * step


def period_of(nodes: Sequence[Node]) -> tuple[str, int]:
    """The digits under a bar, or from one dot to another, that ``nodes`` start with; and how many
    nodes those are."""
    shape = "".join(
        "9" if node.label.isdigit() else {r"\dot": ".", r"\overline": "-"}.get(node.label, " ")
        for node in nodes
    )
    found = re.match(r"-|\.9*\.|\.", shape)
    own = nodes[: found.end()] if found else ()
    digits = "".join(text_of(node.inside or (node,)) for node in own)
    return (digits, len(own)) if digits.isdigit() else ("", 0)


def is_thousands(text: str) -> bool:
    """Nobody ends three decimals with a zero, or writes two decimal commas."""
    return bool(_THOUSANDS.fullmatch(text)) and (not _DECIMAL.fullmatch(text) or text[-1] == "0")
