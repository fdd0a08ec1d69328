"""Solves any equations and inequalities in one real unknown.

Truth can change only where a side meets the other or a domain ends. So those places are found,
and they and the stretches between them are tested by numbers. A search then looks for any missed.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.calculus import UNCONFIRMED
from ocr2tex.solving.numeric import close, holds, mp, value
from ocr2tex.solving.zeros import kinks, zeros

#: How many places of each stretch are searched, and the powers of ten that an endless one spans.
SEARCHED, DECADES = 60, (-4, 7)
#: The smallest period is looked for among these fractions of the one that SymPy names.
PERIOD_PARTS = range(12, 1, -1)
WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)


class Solutions(NamedTuple):
    """A SymPy set, repeated at every multiple of ``period`` if there is one."""

    points: Any
    period: Any = None


def solve_for(x: Any, relations: Sequence[Any], domain: Sequence[Any]) -> Solutions:
    conditions = [c for c in (*domain, *relations) if x in sympy.Tuple(c.lhs, c.rhs).free_symbols]
    differences = [c.lhs - c.rhs for c in conditions]
    edges = [e for d in differences for e in (d, *kinks(d)) if e.has(x)]
    period = _period(edges, x)
    found = [zeros(edge, x, period) for edge in edges]
    places = _sorted({point for part in found for point in part.points}, period)
    ends = [-sympy.oo, *places, sympy.oo] if period is None else [*places, places[0] + period]
    everything = [*domain, *relations]

    def true_at(point: Any) -> bool:
        return holds(everything, {x: point})

    parts = [sympy.FiniteSet(place) for place in places if true_at(value(place, {}))]
    for start, end in pairwise(ends):
        tried = _between(start, end)
        truths = {true_at(point) for point in tried}
        defined = [point for point in tried if holds(domain, {x: point})]
        if len(truths) > 1 or any(_meets_zero(r.lhs - r.rhs, x, defined) for r in relations):
            raise Ocr2TexError(UNCONFIRMED)
        parts += [sympy.Interval.open(start, end)] * truths.pop()
    points = sympy.Union(*parts)
    if points.is_empty and not all(part.complete for part in found):
        raise Ocr2TexError("no solution was found, but there may be one")
    return (
        Solutions(points)
        if period is None or points.is_empty
        else _repeating(points, period, places[0])
    )


def _period(edges: Sequence[Any], x: Any) -> Any:
    waves = {wave for edge in edges for wave in edge.atoms(*WAVES) if wave.has(x)}
    if not waves or any(e.xreplace({wave: sympy.Dummy() for wave in waves}).has(x) for e in edges):
        return None
    rates = [wave.args[0].diff(x) for wave in waves]
    ratios = [sympy.simplify(rate / rates[0]) for rate in rates]
    if rates[0].has(x) or not all(ratio.is_Rational for ratio in ratios):
        return None
    return 2 * sympy.pi / abs(rates[0] * sympy.gcd(ratios))


def _sorted(points: set[Any], period: Any) -> list[Any]:
    """Each number once, in its simplest form."""
    places: list[tuple[Any, Any]] = []
    for point in sorted(
        points or ({sympy.S.Zero} if period else ()), key=lambda p: (sympy.count_ops(p), str(p))
    ):
        if not any(close(value(point, {}), other, 1e-60) for other, _ in places):
            places.append((value(point, {}), point))
    return [point for _, point in sorted(places, key=lambda place: place[0])]


def _between(start: Any, end: Any) -> list[Any]:
    """Uneven steps, so that no place is special."""
    shares = [(k + mp.sqrt(2) / 3) / SEARCHED for k in range(SEARCHED)]
    far = [mp.mpf(10) ** (DECADES[0] + share * (DECADES[1] - DECADES[0])) for share in shares]
    low, high = value(start, {}), value(end, {})
    if low is not None and high is not None:
        return [low + share * (high - low) for share in shares]
    left = [(high or 0) - distance for distance in far[::-1]] if low is None else []
    return left + ([(low or 0) + distance for distance in far] if high is None else [])


def _meets_zero(difference: Any, x: Any, places: Sequence[Any]) -> bool:
    """Whether it crosses zero between ``places``, or comes down to touch it."""
    heights = [(place, h) for place in places if (h := value(difference, {x: place})) is not None]
    if any(a * b < 0 for (_, a), (_, b) in pairwise(heights)):
        return True
    for (low, before), (_, here), (high, after) in zip(
        heights, heights[1:], heights[2:], strict=False
    ):
        if 0 < abs(here) < min(abs(before), abs(after)):
            for _ in range(70):
                thirds = [low + (high - low) * k / 3 for k in (1, 2)]
                first, second = (abs(value(difference, {x: t}) or 0) for t in thirds)
                low, high = (low, thirds[1]) if first < second else (thirds[0], high)
            if first < 1e-18 * abs(here):
                return True
    return False


def _repeating(points: Any, period: Any, start: Any) -> Solutions:
    """``points`` lie within one period from ``start``."""

    def within(shape: Any, low: Any, length: Any) -> Any:
        return shape & sympy.Interval.Ropen(low, low + length)

    twice = sympy.Union(moved(points, -period), points, moved(points, period))
    if within(twice, start, period) == sympy.Interval.Ropen(start, start + period):
        return Solutions(sympy.Interval(-sympy.oo, sympy.oo))
    for parts in PERIOD_PARTS:
        if within(moved(twice, period / parts), start, period) == within(twice, start, period):
            period /= parts
            break
    # Each connected piece is named once, and whole.
    pieces = [p for part in (twice.args if twice.is_Union else [twice]) for p in _pieces(part)]
    return Solutions(sympy.Union(*(p for p in pieces if start <= p.inf < start + period)), period)


def _pieces(shape: Any) -> list[Any]:
    return [sympy.FiniteSet(point) for point in shape] if shape.is_FiniteSet else [shape]


def moved(shape: Any, shift: Any) -> Any:
    if shape.is_Union:
        return sympy.Union(*(moved(part, shift) for part in shape.args))
    if shape.is_FiniteSet:
        return sympy.FiniteSet(*(point + shift for point in shape))
    return sympy.Interval(shape.start + shift, shape.end + shift, shape.left_open, shape.right_open)
