"""Solves a periodic relation on an interval: first everywhere, and then within the bounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.one_unknown import WAVES, Solutions, moved, solve_for

MOST_PERIODS = 50


def solve_within(x: Any, relations: Sequence[Any], domain: Sequence[Any]) -> Solutions:
    periodic = [relation for relation in relations if any(w.has(x) for w in relation.atoms(*WAVES))]
    bounds = [relation for relation in relations if relation not in periodic]
    if not periodic or not bounds or any(isinstance(bound, sympy.Eq) for bound in bounds):
        return solve_for(x, relations, domain)
    (points, period), (within, _) = solve_for(x, periodic, domain), solve_for(x, bounds, [])
    if period is None or within.is_empty:
        return Solutions(points & within)
    first, last = (within.inf - points.sup) / period, (within.sup - points.inf) / period
    if last - first > MOST_PERIODS:
        raise Ocr2TexError("its solutions within these bounds are too many to list")
    steps = range(sympy.floor(first), sympy.ceiling(last) + 1)
    return Solutions(sympy.Union(*(moved(points, step * period) & within for step in steps)))
