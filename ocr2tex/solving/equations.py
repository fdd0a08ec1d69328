"""Solves relations, in however many unknowns, under the problem's conditions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving import wording
from ocr2tex.solving.calculus import UNCONFIRMED
from ocr2tex.solving.intervals import solve_within
from ocr2tex.solving.number_sets import is_of_its_kind, of_their_kind, sign_conditions
from ocr2tex.solving.numeric import close, holds, samples, value
from ocr2tex.solving.one_unknown import Solutions
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.several_unknowns import Solution, solve_system
from ocr2tex.solving.wording import Said

EVERYWHERE = "true wherever it is defined"


def solved(
    relations: list[Any], domain: list[Any], scope: Scope, degrees: bool, asked: Sequence[str]
) -> Said:
    """``asked`` names the unknowns that are to be given by the others."""
    unknowns = _unknowns(relations + domain, asked)
    relations = relations + sign_conditions(unknowns, scope)
    equations = all(isinstance(relation, sympy.Eq) for relation in relations)
    if scope.complex:
        if {kind for _, kind in scope.kinds} - {"complex"}:
            raise Ocr2TexError("with i in it, no kind of number can be asked for")
        return _complex(relations, unknowns, domain)
    if any(relation.has(sympy.oo, -sympy.oo) for relation in relations):
        relations = [r.func(*r.args) if r.has(sympy.oo, -sympy.oo) else r for r in relations]
        if sympy.false in relations or not (
            relations := [r for r in relations if r is not sympy.true]
        ):
            return wording.words("false" if sympy.false in relations else "true")
    if not unknowns:
        exact = [
            r.func(*r.args) if r.lhs.is_Rational and r.rhs.is_Rational else holds([r], {})
            for r in relations
        ]
        return wording.words("true" if all(exact) else "false")
    if len(unknowns) == 1:
        found = of_their_kind(unknowns[0], solve_within(unknowns[0], relations, domain), scope)
        if found.points.is_empty:
            return _no_solution(relations, unknowns, scope)
        if equations and found == Solutions(sympy.Interval(-sympy.oo, sympy.oo)):
            return wording.words(EVERYWHERE)
        return wording.solution_set(unknowns[0], found, degrees=degrees)
    if equations and _always(relations, unknowns, domain):
        return wording.words(EVERYWHERE)
    if not (solutions := _of_several(relations, unknowns, domain, scope)):
        return _no_solution(relations, unknowns, scope)
    if missed := [name for name in asked[:1] if name not in map(str, solutions[0])]:
        raise Ocr2TexError(f"no closed form was found for {missed[0]}")
    return wording.joined(
        wording.joined((wording.equals(u, s[u], degrees=degrees) for u in unknowns if u in s), ",")
        for s in solutions
    )


def each_solution(relations: list[Any], domain: list[Any], scope: Scope) -> list[Solution]:
    """For relations whose solutions are to be put into something."""
    unknowns = _unknowns(relations, ())
    relations = relations + sign_conditions(unknowns, scope)
    domain = [condition for condition in domain if condition.free_symbols <= set(unknowns)]
    if scope.complex or not any(isinstance(relation, sympy.Eq) for relation in relations):
        raise Ocr2TexError("ambiguous notation: a value stands among conditions")
    if len(unknowns) > 1:
        return _of_several(relations, unknowns, domain, scope)
    points, period = of_their_kind(unknowns[0], solve_within(unknowns[0], relations, domain), scope)
    if period or not (points.is_FiniteSet or points.is_empty):
        raise Ocr2TexError(f"{unknowns[0]} has too many values to put in")
    return [{unknowns[0]: point} for point in sorted(points)]


def _unknowns(relations: list[Any], asked: Sequence[str]) -> list[Any]:
    free = {u for relation in relations for u in sympy.Tuple(*relation.args).free_symbols}
    if absent := [name for name in asked if name not in map(str, free)]:
        raise Ocr2TexError(f"{absent[0]} is asked for, but is no unknown of the problem")
    return sorted(free, key=lambda u: (u.name not in asked, u.name[0] not in "xyz", u.name))


def _of_several(
    relations: list[Any], unknowns: list[Any], domain: list[Any], scope: Scope
) -> list[Solution]:
    """Inequalities pick among the solutions of the equations."""
    if not (equations := [relation for relation in relations if isinstance(relation, sympy.Eq)]):
        raise Ocr2TexError("unsupported notation: an inequality in several unknowns")
    orders = [r.func(r.lhs - r.rhs, 0, evaluate=False) for r in relations if r not in equations]
    solutions, conditions = solve_system(equations, unknowns, domain + orders)
    scope.notes.extend(f"where {wording.exact(condition).text}" for condition in conditions)
    return [s for s in solutions if all(is_of_its_kind(u, s.get(u, u), scope) for u in unknowns)]


def _no_solution(relations: list[Any], unknowns: list[Any], scope: Scope) -> Said:
    """Where nothing is more than linear, complex numbers would not help either."""
    linear = all((r.lhs - r.rhs).diff(u).is_number for r in relations for u in unknowns)
    return wording.words("no solution" if linear or scope.kinds else "no real solution")


def _always(equations: list[Any], unknowns: list[Any], domain: list[Any]) -> bool:
    cases = [at for at in samples(unknowns, 40) if holds(domain, at)]
    likely = bool(cases) and all(holds(equations, at) for at in cases)
    if likely and any(
        sympy.simplify(sympy.expand_log(e.lhs - e.rhs, force=True)) != 0 for e in equations
    ):
        raise Ocr2TexError("it holds wherever it was tried, but no proof was found")
    return likely


def _complex(relations: list[Any], unknowns: list[Any], domain: list[Any]) -> Said:
    differences = [sympy.simplify(relation.lhs - relation.rhs) for relation in relations]
    if not all(isinstance(relation, sympy.Eq) for relation in relations):
        raise Ocr2TexError("complex numbers have no order; i is read as the imaginary unit")
    if not any(differences):
        return wording.words(EVERYWHERE if unknowns else "true")
    if not unknowns:
        return wording.noted(wording.words("false"), ["reading i as the imaginary unit"])
    x, top = unknowns[0], sympy.numer(sympy.together(differences[0]))
    if len(unknowns) > 1 or len(relations) > 1 or not top.has(x) or not top.is_polynomial(x):
        raise Ocr2TexError("with i in it, only a polynomial equation in one unknown is solved")
    roots = sympy.roots(top, x)
    at = [{x: value(root, {}, real=False)} for root in roots]
    if sum(roots.values()) < sympy.degree(top, x) or not all(
        close(value(top, a, real=False), 0) for a in at
    ):
        raise Ocr2TexError(UNCONFIRMED)
    kept = [
        r
        for r, a in zip(roots, at, strict=True)
        if all(value(c.lhs, a, real=False) for c in domain)
    ]
    return wording.joined(
        [wording.equals(x, sympy.expand(r)) for r in kept] or [wording.words("no solution")]
    )
