"""Evaluates expressions as real numbers, without SymPy's algebra, to check what SymPy finds."""

from __future__ import annotations

import operator
import random
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import mpmath
import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.real_root import RealRoot

mp = mpmath.mp.clone()
mp.dps = 90
#: What is this small beside the numbers that it came from is their rounding error.
NOISE = mp.mpf(10) ** -70
#: Larger arguments would take exp and sin too long.
HUGE = mp.mpf(10) ** 200
_FUNCTIONS = {
    name: getattr(mp, name)
    for name in (
        "sin cos tan cot sec csc asin acos atan acot asec acsc sinh cosh tanh coth asinh acosh "
        "atanh acoth log exp sign floor factorial binomial gamma erf erfi erfc zeta harmonic"
    ).split()
} | {"Abs": abs, "ceiling": mp.ceil, "factorial2": mp.fac2, "LambertW": mp.lambertw, "Si": mp.si}
_RELATIONS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge,
}  # fmt: skip
Values = Mapping[Any, Any]


def value(expression: Any, at: Values, *, real: bool = True) -> Any:
    """An mpmath number, or None where there is no finite one."""
    try:
        return _value(expression, at, real)
    except (ArithmeticError, ValueError):
        return None


def holds(relations: Iterable[Any], at: Values) -> bool:
    """Whether all the relations have real sides, and are true."""
    for relation in relations:
        left, right = value(relation.lhs, at), value(relation.rhs, at)
        if left is None or right is None:
            return False
        if not _RELATIONS[relation.rel_op](_total([left, -right]), 0):
            return False
    return True


def close(first: Any, second: Any, tolerance: float = 1e-30) -> bool:
    return abs(first - second) <= tolerance * max(abs(first), abs(second), 1)


def samples(symbols: Iterable[Any], count: int, *, whole: bool = False) -> Iterator[Values]:
    """Values for the symbols, of both signs and many sizes, and always the same."""
    rng, symbols = random.Random(0), sorted(symbols, key=str)

    def one(number: int) -> Any:
        if whole:
            return mp.mpf(rng.randint(3, 12))
        return (
            mp.mpf(rng.random())
            * (1, 4, -4, 30, -1, -30)[number % 6 if number < 2 else rng.randrange(6)]
        )

    for number in range(count if symbols else 1):
        yield {symbol: one(number) for symbol in symbols}


def _value(expression: Any, at: Values, real: bool) -> Any:
    if expression.is_Symbol:
        return at[expression]
    if expression.is_Rational:
        return mp.mpf(expression.p) / expression.q
    if expression.is_Atom or isinstance(expression, sympy.CRootOf):
        return _checked(_constant(expression), real)
    known = isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow | RealRoot)
    if not known and type(expression).__name__ not in _FUNCTIONS:
        raise Ocr2TexError("no closed form was found")
    parts = [_value(part, at, real) for part in expression.args]
    if expression.is_Add:
        return _total(parts)
    if expression.is_Mul:
        return mp.fprod(parts)
    if any(abs(part) > HUGE for part in parts[expression.is_Pow :]) and not isinstance(
        expression, sympy.log | sympy.Abs
    ):
        raise OverflowError
    if expression.is_Pow:
        return _checked(mp.power(*parts), real)
    if isinstance(expression, RealRoot):
        return mp.sign(parts[0]) * mp.root(abs(parts[0]), int(parts[1]))
    # An argument that is whole but for rounding must not fall off the edge of a domain.
    parts = [mp.nint(p) if mp.nint(p) and abs(p - mp.nint(p)) < NOISE else p for p in parts]
    result = _checked(_FUNCTIONS[type(expression).__name__](*parts), real)
    periodic = isinstance(expression, sympy.sin | sympy.cos | sympy.tan | sympy.cot)
    return mp.zero if periodic and abs(result) < NOISE * min(abs(parts[0]), 1) else result


@lru_cache(maxsize=256)
def _constant(expression: Any) -> Any:
    if not expression.is_finite:
        return mp.nan
    parts = expression.evalf(mp.dps + 10).as_real_imag()
    return mp.mpc(*(mp.mpf(str(part)) for part in parts))


def _checked(number: Any, real: bool) -> Any:
    if not mp.isfinite(number) or (real and mp.im(number)):
        raise ValueError("not a finite real number")
    return mp.re(number) if real else number


def _total(terms: list[Any]) -> Any:
    total = mp.fsum(terms)
    return mp.zero if abs(total) < NOISE * max(map(abs, terms)) else total
