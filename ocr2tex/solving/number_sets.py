"""Conditions on what kind of number an unknown is: by words, or as in ``x \\in \\mathbb{N}``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Node, Row
from ocr2tex.solving.one_unknown import Solutions
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.statements import LETTERS, outermost, text_of

_SETS = {"N": "natural", "Z": "integer", "Q": "rational", "R": "real", "C": "complex"}
_MARKS = {
    "+": "positive",
    ">0": "positive",
    "-": "negative",
    "*": "nonzero",
    r"\geq0": "nonnegative",
}
_SIGNS = {
    "positive": sympy.Gt, "negative": sympy.Lt, "nonnegative": sympy.Ge, "nonzero": sympy.Ne,
    "natural": sympy.Ge,
}  # fmt: skip
#: The most whole numbers that are listed for a stretch of solutions.
MOST_LISTED = 100


def as_relations(row: Row, scope: Scope) -> list[Row]:
    """A membership as inequalities. The kinds of number that it names go to ``scope``."""
    place = next(index for index, node in outermost(row) if node.label == r"\in")
    letters, within = [node for node in row[:place] if node.label != ","], row[place + 1 :]
    refusal = Ocr2TexError(f"unsupported notation: {write_row(row)}")
    if not letters or not within or any(n.label not in LETTERS or n.sup for n in letters):
        raise refusal
    if len(within) == 1 and within[0].label.startswith(r"\mathbb"):
        marks = [text_of(script) for script in (within[0].sup, within[0].sub) if script]
        kinds = [_SETS.get(within[0].label[-2], ""), *(_MARKS.get(mark, "") for mark in marks)]
        if not all(kinds):
            raise refusal
        scope.kinds.extend((write_row((letter,)), kind) for letter in letters for kind in kinds)
        return []
    inside = within[1:-1]
    commas = [index for index, node in outermost(inside) if node.label == ";"] or [
        index for index, node in outermost(inside) if node.label == ","
    ]
    if len(commas) != 1 or not {text_of(within[:1]), text_of(within[-1:])} <= set("()[]"):
        raise refusal
    lower = Node(r"\leq" if within[0].label == "[" else "<")
    upper = Node(r"\leq" if within[-1].label == "]" else "<")
    start, end = inside[: commas[0]], inside[commas[0] + 1 :]
    return [(*start, lower, letter, upper, *end) for letter in letters]


def kinds_of(unknown: Any, scope: Scope) -> set[str]:
    def name(latex: str) -> str:
        return latex.translate(str.maketrans("", "", "\\{} "))

    return {kind for letter, kind in scope.kinds if name(letter) in ("", name(unknown.name))}


def sign_conditions(unknowns: Sequence[Any], scope: Scope) -> list[Any]:
    return [
        _SIGNS[kind](unknown, 0, evaluate=False)
        for unknown in unknowns
        for kind in sorted(kinds_of(unknown, scope) & _SIGNS.keys())
    ]


def is_of_its_kind(unknown: Any, number: Any, scope: Scope) -> bool:
    kinds, number = kinds_of(unknown, scope), sympy.simplify(number)
    if "natural" in kinds and "positive" not in kinds and number == 0:
        scope.notes.append("counting 0 as a natural number")
    whole = number.is_integer if kinds & {"integer", "natural"} else True
    rational = number.is_rational if "rational" in kinds else True
    if None in (whole, rational):
        raise Ocr2TexError(f"it cannot be told which kind of number {unknown} is")
    return whole and rational


def of_their_kind(unknown: Any, solutions: Solutions, scope: Scope) -> Solutions:
    """Whole numbers and fractions can be picked only from solutions that can be listed."""
    if not (kinds := kinds_of(unknown, scope) & {"integer", "natural", "rational"}):
        return solutions
    points, period = solutions
    if not points.is_empty and not points.is_FiniteSet and not period and "rational" not in kinds:
        low, high = (sympy.floor(end) for end in (points.inf, points.sup))
        if high - low <= MOST_LISTED:
            points = sympy.FiniteSet(*(n for n in range(low, high + 1) if n in points))
    if period or not (points.is_FiniteSet or points.is_empty):
        raise Ocr2TexError(f"its {min(kinds)} solutions are too many to list")
    return Solutions(sympy.FiniteSet(*(p for p in points if is_of_its_kind(unknown, p, scope))))
