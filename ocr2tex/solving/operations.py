"""SymPy's operations, refusing what has no value or would not finish."""

from __future__ import annotations

from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError

MAX_DIGITS = 1000
MAX_EXPONENT = 10_000
MAX_FACTORIAL = 400


def divide(top: Any, bottom: Any) -> Any:
    if bottom.is_zero:
        raise Ocr2TexError("division by zero")
    return top / bottom


def power(base: Any, exponent: Any) -> Any:
    if base.is_zero and exponent.is_negative:
        raise Ocr2TexError("division by zero")
    constant = exponent.as_coeff_Add()[0] if exponent.free_symbols else exponent
    if constant.is_finite and not constant.has(
        sympy.Sum, sympy.Integral, sympy.Product, sympy.Limit
    ):
        size = abs(constant.evalf(5))
        parts = [max(abs(n.p), n.q) for n in base.atoms(sympy.Rational)]
        digits = sympy.log(max(parts, default=3), 10).evalf(5)
        if base not in (0, 1, -1) and (size > MAX_EXPONENT or size * digits > MAX_DIGITS):
            raise Ocr2TexError(f"a power is too large to work out: over {MAX_DIGITS} digits")
    return base**exponent


def root(radicand: Any, index: Any) -> Any:
    if radicand.is_negative and index.is_odd:
        return -root(-radicand, index)
    return power(radicand, divide(sympy.S.One, index))


def factorial(value: Any) -> Any:
    _check_countable(value)
    return sympy.factorial(value)


def binomial(whole: Any, part: Any) -> Any:
    _check_countable(whole)
    _check_countable(part)
    return sympy.binomial(whole, part)


def function(name: str, argument: Any, base: Any = None) -> Any:
    r"""A function by its LaTeX name. As in school, ``\log`` with no base is to base 10."""
    if name == r"\exp":
        return power(sympy.E, argument)
    if name in (r"\log", r"\lg"):
        return divide(sympy.log(argument), sympy.log(10 if base is None else base))
    if name not in FUNCTIONS or base is not None:
        raise Ocr2TexError(f"unsupported notation: {name}")
    return FUNCTIONS[name](argument)


def _check_countable(value: Any) -> None:
    if value.is_number and abs(value) > MAX_FACTORIAL:
        raise Ocr2TexError(f"a factorial is too large to work out: over {MAX_FACTORIAL}!")


FUNCTIONS = {
    r"\sin": sympy.sin, r"\cos": sympy.cos, r"\tan": sympy.tan, r"\cot": sympy.cot,
    r"\sec": sympy.sec, r"\csc": sympy.csc, r"\arcsin": sympy.asin, r"\arccos": sympy.acos,
    r"\arctan": sympy.atan, r"\sinh": sympy.sinh, r"\cosh": sympy.cosh, r"\tanh": sympy.tanh,
    r"\coth": sympy.coth, r"\ln": sympy.log, r"\det": sympy.det,
}  # fmt: skip
INVERSES = {r"\sin": r"\arcsin", r"\cos": r"\arccos", r"\tan": r"\arctan"}
