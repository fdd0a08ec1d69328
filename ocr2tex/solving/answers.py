"""Works out one problem over the reals, and gives no answer that it has not checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving import wording
from ocr2tex.solving.calculus import evaluated
from ocr2tex.solving.equations import each_solution, solved
from ocr2tex.solving.letters import variable
from ocr2tex.solving.numeric import close, samples, value
from ocr2tex.solving.quantities import has_units
from ocr2tex.solving.reading import Problem
from ocr2tex.solving.relations import built, scopes, understood
from ocr2tex.solving.scope import DEGREE, Scope
from ocr2tex.solving.units import with_angles_in_degrees, without_degrees
from ocr2tex.solving.values import check_defined, remainder_note, worked_out
from ocr2tex.solving.wording import Said


def work_out(problem: Problem) -> Said:
    """The answer as plain text and as LaTeX."""
    rows, asked = problem.statements, [variable(node).name for node in problem.wording.asked]
    with understood():
        cases = [(built(rows, scope), scope) for scope in scopes(problem)]
        if len(cases) > 1 and all(isinstance(part, sympy.Ne) for part in cases[0][0]):
            # To differ from plus or minus 1 is to differ from both.
            cases[0][1].domain.extend(cases[1][1].domain)
            cases = [(cases[0][0] + cases[1][0], cases[0][1])]
        answers = [_answer(parts, scope, asked) for parts, scope in cases]
        if {"true", "false"} <= {answer.text for answer in answers}:
            raise Ocr2TexError("ambiguous notation: it holds for one sign and not for the other")
        found = [answer for answer in answers if not answer.text.startswith("no ")] or answers[-1:]
        notes = [note for _, scope in cases for note in scope.notes] + remainder_note(rows)
        return wording.noted(wording.joined(found), notes)


def _answer(parts: list[Any], scope: Scope, asked: Sequence[str]) -> Said:
    if not parts:
        raise Ocr2TexError("there is a condition, and nothing to solve")
    symbols = {
        s for part in (*parts, *scope.domain) for s in part.atoms(sympy.Symbol) if not s.is_Dummy
    }
    real = {} if scope.complex else {s: sympy.Symbol(s.name, real=True) for s in symbols}

    def sides(part: Any) -> list[Any]:
        return [side.xreplace(real) for side in (part.args if part.is_Relational else [part])]

    kinds = [part.func if part.is_Relational else None for part in parts]
    if any(kinds) and any(map(_is_indefinite, parts)):
        return _same_derivative(parts, [sides(part) for part in parts])
    statements = [list(map(evaluated, sides(part))) for part in parts]
    if any(kinds) and any(has_units(side) for own in statements for side in own):
        raise Ocr2TexError("unsupported notation: units in an equation")
    limits = [evaluated(sides(c)[0].subs(DEGREE, 1)) for c in scope.domain]
    statements, limits, angles = with_angles_in_degrees(statements, limits)
    statements, degrees = without_degrees(statements)
    domain = [c.func(side, 0, evaluate=False) for c, side in zip(scope.domain, limits, strict=True)]
    check_defined([c for c in domain if not c.lhs.free_symbols and not scope.complex])
    domain = [c for c in domain if c.lhs.free_symbols]
    if not any(kinds):
        if scope.kinds and statements[0][0].free_symbols:
            raise Ocr2TexError("ambiguous notation: a value stands among conditions")
        values = [worked_out(side, domain, scope, degrees) for (side,) in statements]
        return wording.joined(
            v.then(" + C") if _is_indefinite(p) else v for v, p in zip(values, parts, strict=True)
        )
    if len(statements) == 1 and statements[0][0].is_Symbol and statements[0][1].is_Matrix:
        return wording.equals(statements[0][0], sympy.simplify(statements[0][1]))
    pairs = list(zip(kinds, statements, strict=True))
    relations = [r for kind, own in pairs if kind for r in _entrywise(kind, *own)]
    if all(kinds):
        return solved(relations, domain, scope, degrees or angles, asked)
    if degrees or angles or any(map(_is_indefinite, parts)):
        raise Ocr2TexError("ambiguous notation: a value stands among equations")
    return _put_in(relations, [own[0] for kind, own in pairs if not kind], domain, scope)


def _put_in(relations: list[Any], wanted: list[Any], domain: list[Any], scope: Scope) -> Said:
    """What the ``wanted`` expressions are, for each solution of the ``relations``."""
    answers = []
    for solution in each_solution(relations, domain, scope):
        left = [c.func(c.lhs.subs(solution), 0, evaluate=False) for c in domain]
        check_defined([c for c in left if not c.lhs.free_symbols])
        left = [c for c in left if c.lhs.free_symbols]
        values = [worked_out(value.subs(solution), left, scope, False) for value in wanted]
        answers.append(wording.joined(values, ","))
    if not answers:
        raise Ocr2TexError("it has no value under these conditions")
    return wording.joined(answers)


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
