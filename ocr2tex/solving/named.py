"""Lists in brackets: the functions that take them by name, and vectors."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Node, Row
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.solving.statements import outermost, text_of
from ocr2tex.solving.vocabulary import NAMED_FUNCTIONS

#: These labels are the solver's own, and are in no result.
MOD = r"\bmod"
NAMED = {"\\" + name for name in NAMED_FUNCTIONS.values()} | {r"\max", r"\min"}
_SHAPES = {"(": "(", r"\langle": "(", ")": ")", r"\rangle": ")", r"\cdot": "*", r"\times": "*"}


def with_names(row: Row) -> Row:
    """With one node for each such name, whether it was read as a word or as three letters."""
    nodes: list[Node] = []
    for node in row:
        nodes.append(node)
        name, length = words_of(node.label) if is_words(node.label) else "", 1
        if text_of(nodes[-3:]) in ("lcm", "hcf", "mod", "LCM", "HCF", "GCD", "GCF"):
            name, length = text_of(nodes[-3:]), 3
        if name == "mod" or name in NAMED_FUNCTIONS:
            label = MOD if name == "mod" else "\\" + NAMED_FUNCTIONS[name]
            nodes[-length:] = [replace(node, label=label)]
    return tuple(nodes)


def with_vectors(row: Row) -> Row:
    """With a column for each list in brackets that is a factor of a dot or cross product."""
    shape = "".join(_SHAPES.get(node.label, "a") for node in row)
    for found in reversed([*re.finditer(r"(?<=\)\*)\([^()]+\)|\([^()]+\)(?=\*\()", shape)]):
        start, end = found.span()
        entries = arguments(row[start + 1 : end - 1])
        # Two numbers in round brackets may be one, with a decimal comma.
        if len(entries) > (2 if row[start].label == "(" else 1) and all(entries):
            column = Node("[", cells=tuple((entry,) for entry in entries))
            row = (*row[:start], column, replace(row[end - 1], label="]"), *row[end:])
    return row


def arguments(inside: Row) -> list[Row]:
    """Parted at semicolons, or if there are none, at commas."""
    marks = [[i for i, node in outermost(inside) if node.label == mark] for mark in ";,"]
    cuts = marks[0] or marks[1]
    return [inside[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(inside)], strict=True)]


def named_value(name: str, values: Sequence[Any]) -> Any:
    matrices = [value for value in values if value.is_Matrix]
    if name in (r"\gcd", r"\lcm") and len(values) > 1 and all(v.is_Integer for v in values):
        return sympy.Integer((sympy.igcd if name == r"\gcd" else sympy.ilcm)(*values))
    if name in (r"\max", r"\min") and len(values) > 1 and not matrices:
        if all(value.is_comparable for value in values):
            return (sympy.Max if name == r"\max" else sympy.Min)(*values)
    elif len(values) == 1 and matrices and not values[0].free_symbols:
        if name == r"\rank":
            return sympy.Integer(values[0].rank())
        if name == r"\tr" and values[0].is_square:
            return values[0].trace()
    elif len(values) == 1 and not matrices:
        if name == r"\abs":
            return sympy.Abs(values[0])
        if name in (r"\Re", r"\Im") and values[0].is_number:
            return values[0].as_real_imag()[name == r"\Im"]
    raise Ocr2TexError(f"unsupported notation: {name[1:]} of that")


def remainder(whole: Any, divisor: Any) -> Any:
    if not (whole.is_Integer and divisor.is_Integer and divisor > 0):
        raise Ocr2TexError("mod is worked out for a whole number and a positive one")
    return whole % divisor
