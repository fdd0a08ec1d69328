"""The value of an expression between two limits, as after an integration."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Node, Row
from ocr2tex.solving.letters import variable
from ocr2tex.solving.operations import CALCULUS
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.statements import outermost, text_of


def has_limits(node: Node) -> bool:
    return node.label in ("]", "|") and bool(node.sub and node.sup)


def between(row: Row, mark: Node, scope: Scope, build: Callable[[Row, Scope], Any]) -> Any:
    """``row`` at the upper limit of ``mark``, less ``row`` at its lower one."""
    inner = replace(scope, domain=[])
    expression = build(row, inner)
    named = {variable(end[0]) for end in (mark.sub, mark.sup) if text_of(end[1:2]) == "="}
    letters = named or expression.free_symbols
    if len(letters) != 1 or expression.is_Matrix or expression.has(*CALCULUS):
        raise Ocr2TexError("ambiguous notation: say which letter the limits are for, as in x = 0")
    (x,), values = letters, []
    for end in (mark.sup, mark.sub):
        place = build(end[2:] if text_of(end[1:2]) == "=" else end, scope)
        if place.is_infinite:
            values.append(sympy.Limit(expression, x, place))
        else:
            scope.domain.extend(
                c.func(c.lhs.subs(x, place), 0, evaluate=False) for c in inner.domain
            )
            values.append(expression.subs(x, place))
    return values[0] - values[1]


def bar_place(row: Row) -> int | None:
    """Where the first bar with limits stands that closes no absolute value."""
    bars = [index for index, node in outermost(row) if node.label == "|"]
    return next((index for index in bars[::2] if has_limits(row[index])), None)
