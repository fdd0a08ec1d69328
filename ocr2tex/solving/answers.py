"""Works out one problem over the reals, and gives no answer that it has not checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Row
from ocr2tex.solving import wording
from ocr2tex.solving.calculus import UNCONFIRMED, evaluated
from ocr2tex.solving.expressions import build
from ocr2tex.solving.numeric import close, holds, samples, value
from ocr2tex.solving.one_unknown import Solutions, solve_for
from ocr2tex.solving.problems import built, scopes, understood
from ocr2tex.solving.scope import DEGREE, Scope
from ocr2tex.solving.several_unknowns import solve_system
from ocr2tex.solving.units import without_degrees
from ocr2tex.solving.wording import Said
from symbol_cnn.classes import LONG_DIVISION

EVERYWHERE = "true wherever it is defined"


def work_out(rows: Sequence[Row]) -> Said:
    """The answer as plain text and as LaTeX."""
    with understood():
        cases = [(built(rows, scope), scope) for scope in scopes(rows)]
        if len(cases) > 1 and all(isinstance(part, sympy.Ne) for part in cases[0][0]):
            # To differ from plus or minus 1 is to differ from both.
            cases[0][1].domain.extend(cases[1][1].domain)
            cases = [(cases[0][0] + cases[1][0], cases[0][1])]
        answers = [_answer(parts, scope) for parts, scope in cases]
        if {"true", "false"} <= {answer.text for answer in answers}:
            raise Ocr2TexError("ambiguous notation: it holds for one sign and not for the other")
        found = [answer for answer in answers if not answer.text.startswith("no ")] or answers[-1:]
        notes = [note for _, scope in cases for note in scope.notes] + _remainder(rows)
        return wording.noted(wording.joined(found), notes)


def _answer(parts: list[Any], scope: Scope) -> Said:
    symbols = {s for part in (*parts, *scope.domain) for s in part.atoms(sympy.Symbol)} - {DEGREE}
    real = {} if scope.complex else {s: sympy.Symbol(s.name, real=True) for s in symbols}

    def sides(part: Any) -> list[Any]:
        return [side.xreplace(real) for side in (part.args if part.is_Relational else [part])]

    kinds = [part.func if part.is_Relational else None for part in parts]
    if any(kinds) and any(map(_is_indefinite, parts)):
        return _same_derivative(parts, [sides(part) for part in parts])
    statements, degrees = without_degrees([list(map(evaluated, sides(part))) for part in parts])
    domain = [
        c.func(evaluated(sides(c)[0].subs(DEGREE, 1)), 0, evaluate=False) for c in scope.domain
    ]
    _check_defined([c for c in domain if not c.lhs.free_symbols and not scope.complex])
    domain = [c for c in domain if c.lhs.free_symbols]
    if not all(kinds):
        if any(kinds):
            raise Ocr2TexError("ambiguous notation: a value stands among equations")
        values = [_value(side, domain, scope, degrees) for (side,) in statements]
        return wording.joined(
            v.then(" + C") if _is_indefinite(p) else v for v, p in zip(values, parts, strict=True)
        )
    if len(statements) == 1 and statements[0][0].is_Symbol and statements[0][1].is_Matrix:
        return wording.equals(statements[0][0], sympy.simplify(statements[0][1]))
    relations = [
        r for kind, pair in zip(kinds, statements, strict=True) for r in _entrywise(kind, *pair)
    ]
    return _solved(relations, domain, scope, degrees)


def _solved(relations: list[Any], domain: list[Any], scope: Scope, degrees: bool) -> Said:
    free = {
        unknown for part in relations + domain for unknown in sympy.Tuple(*part.args).free_symbols
    }
    unknowns = sorted(free, key=lambda u: (u.name[0] not in "xyz", u.name))
    equations = all(isinstance(relation, sympy.Eq) for relation in relations)
    if scope.complex:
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
        found = solve_for(unknowns[0], relations, domain)
        if found.points.is_empty:
            return _no_solution(relations, unknowns)
        if equations and found == Solutions(sympy.Interval(-sympy.oo, sympy.oo)):
            return wording.words(EVERYWHERE)
        return wording.solution_set(unknowns[0], found, degrees=degrees)
    if not equations:
        raise Ocr2TexError("unsupported notation: an inequality in several unknowns")
    if _always(relations, unknowns, domain):
        return wording.words(EVERYWHERE)
    solutions, conditions = solve_system(relations, unknowns, domain)
    if not solutions:
        return _no_solution(relations, unknowns)
    scope.notes.extend(f"where {wording.exact(condition).text}" for condition in conditions)
    return wording.joined(
        wording.joined((wording.equals(u, s[u], degrees=degrees) for u in unknowns if u in s), ",")
        for s in solutions
    )


def _no_solution(relations: list[Any], unknowns: list[Any]) -> Said:
    """Where nothing is more than linear, complex numbers would not help either."""
    linear = all((r.lhs - r.rhs).diff(u).is_number for r in relations for u in unknowns)
    return wording.words("no solution" if linear else "no real solution")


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


def _value(expression: Any, domain: list[Any], scope: Scope, degrees: bool) -> Said:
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


def _check_defined(conditions: list[Any]) -> None:
    for condition in conditions:
        if condition.lhs.is_finite and not holds([condition], {}):
            zero = value(condition.lhs, {}) == 0
            raise Ocr2TexError("the value is not defined" if zero else "it has no real value")


def _entrywise(kind: Any, left: Any, right: Any) -> list[Any]:
    if not left.is_Matrix and not right.is_Matrix:
        return [kind(left, right, evaluate=False)]
    if kind is not sympy.Eq or getattr(left, "shape", None) != getattr(right, "shape", None):
        raise Ocr2TexError("a matrix can only equal a matrix of its own shape")
    return [kind(*pair, evaluate=False) for pair in zip(left, right, strict=True)]


def _is_indefinite(part: Any) -> bool:
    return any(len(integral.limits[-1]) == 1 for integral in part.atoms(sympy.Integral))


def _same_derivative(parts: list[Any], sides: list[list[Any]]) -> Said:
    """An equation with an indefinite integral holds up to a constant."""
    letters = {
        i.limits[-1][0] for pair in sides for side in pair for i in side.atoms(sympy.Integral)
    }
    if len(letters) > 1 or not all(isinstance(part, sympy.Eq) for part in parts):
        raise Ocr2TexError("unsupported notation: an indefinite integral in this relation")
    (x,), checks = letters, []
    for pair in sides:
        slopes = [side.diff(x).doit(deep=False) for side in pair]
        if any(side.is_Symbol and side != x for side in pair):
            raise Ocr2TexError(
                "unsupported notation: a letter is defined as an indefinite integral"
            )
        found = [
            [value(s, at) for s in slopes]
            for at in samples(sympy.Tuple(x, *slopes).free_symbols, 24)
        ]
        checks += [close(*both) for both in found if None not in both]
    if not checks:
        raise Ocr2TexError("it has no real value")
    return wording.words("true" if all(checks) else "false")


def _remainder(rows: Sequence[Row]) -> list[str]:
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
