"""Works out an expression that has no relation sign."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Row
from ocr2tex.solving import wording
from ocr2tex.solving.calculus import UNCONFIRMED
from ocr2tex.solving.expressions import build
from ocr2tex.solving.numeric import close, holds, samples, value
from ocr2tex.solving.quantities import has_units, in_one_unit
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.wording import Said
from symbol_cnn.classes import LONG_DIVISION


def worked_out(expression: Any, domain: list[Any], scope: Scope, degrees: bool) -> Said:
    if has_units(expression):
        number, unit = in_one_unit(expression)
        return worked_out(number, [], scope, degrees).then(*wording.words(f" {unit}".rstrip()))
    result = sympy.simplify(sympy.expand(expression) if scope.complex else expression)
    if not result.is_Matrix and result.is_number and result.has(sympy.log):
        result = min(
            result, sympy.simplify(sympy.expand_log(result, factor=True)), key=sympy.count_ops
        )
    if result.has(sympy.zoo, sympy.nan):
        raise Ocr2TexError("the value is not defined")
    if result.is_Matrix or not result.is_infinite:
        pairs = (
            list(zip(expression, result, strict=True))
            if result.is_Matrix
            else [(expression, result)]
        )
        symbols = sympy.Tuple(expression, *domain).free_symbols
        whole = expression.has(sympy.factorial, sympy.binomial, sympy.factorial2)
        cases = [
            at for at in samples(symbols, 24, whole=whole) if scope.complex or holds(domain, at)
        ]
        found = [
            [value(part, at, real=not scope.complex) for part in pair]
            for at in cases
            for pair in pairs
        ]
        checks = [
            after is not None and close(before, after)
            for before, after in found
            if before is not None
        ]
        if not checks or not all(checks):
            raise Ocr2TexError(UNCONFIRMED if checks else "it has no real value")
        hidden = [c for c in domain if not result.has(c.lhs) and c.func(*c.args) is not sympy.true]
        scope.notes.extend(f"where {wording.exact(condition).text}" for condition in hidden)
    return wording.shown(result, degrees=degrees)


def check_defined(conditions: list[Any]) -> None:
    for condition in conditions:
        if condition.lhs.is_finite and not holds([condition], {}):
            zero = value(condition.lhs, {}) == 0
            raise Ocr2TexError("the value is not defined" if zero else "it has no real value")


def remainder_note(rows: Sequence[Row]) -> list[str]:
    """What long division is written out for."""
    *divisor, bracket = rows[0]
    if len(rows) > 1 or bracket.label != LONG_DIVISION or any(n.label == "=" for n in divisor):
        return []
    top, bottom = build(bracket.inside, Scope()), build(tuple(divisor), Scope())
    if top.is_Integer and bottom.is_Integer:
        whole, rest = divmod(top, bottom)
    elif top.free_symbols and top.is_polynomial() and bottom.is_polynomial():
        whole, rest = sympy.div(top, bottom)
    else:
        return []
    return [f"{wording.exact(whole).text} remainder {wording.exact(rest).text}"] * bool(rest)
