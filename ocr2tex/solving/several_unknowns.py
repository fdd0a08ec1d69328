"""Solves equations in several real unknowns: a system, or one equation for one of its letters."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.calculus import UNCONFIRMED
from ocr2tex.solving.numeric import holds, samples, value
from ocr2tex.solving.one_unknown import solve_for
from ocr2tex.solving.zeros import zeros

Solution = dict[Any, Any]
_NOT_FOUND = "no closed form was found"


def solve_system(
    equations: Sequence[Any], unknowns: Sequence[Any], domain: Sequence[Any]
) -> tuple[list[Solution], list[Any]]:
    """All solutions, and the conditions on the letters that are left free in them."""
    differences = [equation.lhs - equation.rhs for equation in equations]
    if len(equations) == 1:
        found, conditions = _for_one_letter(differences[0], unknowns)
    else:
        found, conditions = _eliminated(differences, list(unknowns)), []
    solutions = []
    for solution in found:
        free = set(unknowns) - solution.keys()
        cases = [
            {**at, **{u: value(v, at) for u, v in solution.items()}} for at in samples(free, 40)
        ]
        cases = [at for at in cases if None not in at.values() and holds(domain, at)]
        if free and not cases:
            raise Ocr2TexError(UNCONFIRMED)
        if not all(holds(equations, at) for at in cases):
            raise Ocr2TexError(UNCONFIRMED)
        solutions += [solution] * bool(cases)
        conditions += [c.func(sympy.simplify(c.lhs.subs(solution)), 0) for c in domain if free]
    return solutions, [c for c in dict.fromkeys(conditions) if c.free_symbols]


def _for_one_letter(difference: Any, unknowns: Sequence[Any]) -> tuple[list[Solution], list[Any]]:
    top = sympy.numer(sympy.together(difference))
    for x in unknowns:
        if (
            not top.has(x)
            or not top.is_polynomial(x)
            or (degree := sympy.degree(top, x)) not in (1, 2)
        ):
            continue
        polynomial = sympy.Poly(top, x)
        conditions = [sympy.Ne(polynomial.LC(), 0)]
        if degree == 2:
            conditions.append(sympy.Ge(sympy.factor(polynomial.discriminant()), 0))
        if sympy.false in conditions:
            return [], []
        return [{x: sympy.simplify(root)} for root in sympy.roots(polynomial)], conditions
    raise Ocr2TexError(_NOT_FOUND)


def _eliminated(differences: list[Any], unknowns: list[Any]) -> list[Solution]:
    """Unknowns that an equation gives outright are put into the others, until none does."""
    differences = [d for d in map(sympy.simplify, differences) if d != 0]
    if any(not d.free_symbols for d in differences):
        return []
    if not differences:
        return [{}]
    for x, difference in itertools.product(unknowns, differences):
        if (slope := difference.diff(x)).is_number and slope != 0:
            given = sympy.expand(x - difference / slope)
            if not given.has(x):
                rest = [d.subs(x, given) for d in differences if d is not difference]
                found = _eliminated(rest, [u for u in unknowns if u != x])
                return [{x: sympy.simplify(given.subs(other)), **other} for other in found]
    present = [u for u in unknowns if any(d.has(u) for d in differences)]
    equations = [sympy.Eq(d, 0, evaluate=False) for d in differences]
    if len(present) == 1:
        points, period = solve_for(present[0], equations, [])
        if period or not (points.is_FiniteSet or points.is_empty):
            raise Ocr2TexError(_NOT_FOUND)
        return [{present[0]: point} for point in sorted(points)]
    tops = [sympy.numer(sympy.together(d)) for d in differences]
    if not all(top.is_polynomial(*present) for top in tops):
        raise Ocr2TexError(_NOT_FOUND)
    choices = [_possible(tops, x, present) for x in present]
    tried = (dict(zip(present, choice, strict=True)) for choice in itertools.product(*choices))
    return [s for s in tried if holds(equations, {u: value(v, {}) for u, v in s.items()})]


def _possible(polynomials: list[Any], x: Any, unknowns: list[Any]) -> list[Any]:
    """Every value that ``x`` has in some solution, and perhaps more."""
    basis = sympy.groebner(polynomials, *(u for u in unknowns if u != x), x, order="lex")
    if not basis.exprs[-1].free_symbols <= {x}:
        raise Ocr2TexError("the system has a curve of solutions, or no closed form")
    return sorted(zeros(basis.exprs[-1], x).points)
