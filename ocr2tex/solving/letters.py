"""What a letter stands for, and where a letter is no plain unknown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Node, Row, walk
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.statements import LETTERS

CONSTANTS = {r"\pi": sympy.pi, "e": sympy.E, "i": sympy.I, r"\infty": sympy.oo}
#: Before a bracket these name functions, whatever the bracket holds.
_FUNCTION_LETTERS = {*"fghFGHP", r"\Gamma", r"\zeta", r"\Phi", r"\psi"}
#: After a d, these make a differential.
_DIFFERENTIALS = {*"xyztuvr", r"\theta"}
_SUMS = {"+", "-", r"\pm", r"\mp"}


def variable(node: Node) -> Any:
    if node.label not in LETTERS:
        raise Ocr2TexError(f"unsupported notation: {node.label} as a variable")
    subscript = write_row(node.sub, spaced=False).replace("\\", "").replace(" ", "")
    subscript = subscript if subscript.isalnum() or not subscript else f"{{{subscript}}}"
    return sympy.Symbol(node.label.lstrip("\\") + (subscript and "_" + subscript))


def letter_value(node: Node, following: Sequence[Node], scope: Scope) -> Any:
    """``following`` has the nodes after it in its row."""
    name, after = node.label.lstrip("\\"), following[0] if following else Node("")
    if after.label.isdigit():
        raise Ocr2TexError(f"ambiguous notation: {name}{after.label} may be a product or an index")
    if node.label in CONSTANTS and not node.sub and name not in scope.bound:
        return CONSTANTS[node.label]
    if after.label == "(" and not after.cells and _names_function(node, following[1:]):
        raise Ocr2TexError(f"unsupported notation: the function {name} is not defined")
    changes = node.label == "d" and after.label in _DIFFERENTIALS
    if changes or (node.label == r"\Delta" and after.label in LETTERS):
        raise Ocr2TexError(f"unsupported notation: the differential {write_row((node, after))}")
    if mentions(node.sub, scope.bound):
        raise Ocr2TexError(f"unsupported notation: the terms {write_row((node,))} are not defined")
    scripts = [script.label for script in node.sup]
    counted = node.label in "CPA" and node.sub and node.sup
    if counted or scripts == ["T"] or (scripts[:1] == ["("] and scripts[2:] == [")"]):
        raise Ocr2TexError(f"ambiguous notation: {write_row((node,))} may be no power")
    return variable(node)


def mentions(row: Row, names: frozenset[str] | set[str]) -> bool:
    return any(node.label.lstrip("\\") in names for node in walk(row) if node.label in LETTERS)


def unscripted(node: Node) -> Node:
    return replace(node, sub=(), sup=())


def _names_function(letter: Node, inside: Sequence[Node]) -> bool:
    """``x(x+1)`` and ``a(b+c)`` are products. Nobody puts brackets round a lone factor."""
    labels, depth = [], 1
    for node in inside:
        depth += (node.label == "(") - (node.label == ")")
        if not depth:
            break
        labels.append(node.label)
    if letter.label in labels:
        return False
    return letter.label in _FUNCTION_LETTERS or not _SUMS & set(labels[1:])
