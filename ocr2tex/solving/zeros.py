"""Finds the places where an expression may be zero. Too many do no harm, since each is tested."""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import sympy
from sympy.solvers.solvers import unrad

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.numeric import value
from ocr2tex.solving.real_root import RealRoot

MOST_KINKS, MAX_DEGREE = 5, 60
#: Of a family of zeros, so many to either side are tried for those within one period.
MOST_IN_A_PERIOD = 48
_NOT_FOUND = "no closed form was found"


class Zeros(NamedTuple):
    """``complete`` says that the method leaves none out, unless a whole interval is zero."""

    points: set[Any]
    complete: bool


def kinks(expression: Any) -> list[Any]:
    """What stands between bars or under odd roots."""
    return [part.args[0] for part in expression.atoms(sympy.Abs, RealRoot) if part.free_symbols]


def zeros(expression: Any, x: Any, period: Any = None) -> Zeros:
    """With a ``period``, those from 0 up to it."""
    parts = sorted(expression.atoms(sympy.Abs, RealRoot), key=sympy.count_ops, reverse=True)
    if len(parts) > MOST_KINKS or expression.has(sympy.floor, sympy.ceiling):
        raise Ocr2TexError(_NOT_FOUND)
    points, complete = set[Any](), True
    for signs in itertools.product((1, -1), repeat=len(parts)):
        branch = expression
        for part, sign in zip(parts, signs, strict=True):
            inner = sign * part.args[0]
            plain = sign * inner ** (1 / part.args[1]) if isinstance(part, RealRoot) else inner
            branch = branch.xreplace({part: plain})
        for factor in sympy.Mul.make_args(sympy.factor(sympy.numer(sympy.together(branch)))):
            base, exponent = factor.as_base_exp()
            found = _of_factor(base if exponent.is_number else factor, x, period)
            points, complete = points | found.points, complete and found.complete
    return Zeros({_tidy(p) for p in points if value(p, {}) is not None}, complete)


def _of_factor(factor: Any, x: Any, period: Any) -> Zeros:
    if not factor.has(x) or factor.is_positive:
        return Zeros(set(), True)
    if factor.has(sympy.Abs):  # Undoing a square root has made new bars.
        return zeros(factor, x, period)
    if factor.is_polynomial(x):
        return _of_polynomial(sympy.Poly(factor, x))
    if not any(a.has(x) for a in factor.atoms(sympy.Function)) and (
        freed := _without_roots(factor, x)
    ):
        return freed
    if factor.has(sympy.log) and (freed := _without_logs(factor, x)):
        return freed
    if sympy.simplify(factor) == 0:
        return Zeros(set(), True)
    found = sympy.solveset(factor, x, sympy.Reals)
    if (points := _listed(found, period)) is not None:
        return Zeros(points, True)
    try:
        guesses = sympy.solve(factor, x, check=False)
    except NotImplementedError as error:
        raise Ocr2TexError(_NOT_FOUND) from error
    guesses += [g.replace(sympy.LambertW, lambda z, *_: sympy.LambertW(z, -1)) for g in guesses]
    return Zeros({g % period if period and g.is_real else g for g in guesses}, False)


def _of_polynomial(polynomial: Any) -> Zeros:
    if polynomial.degree() > MAX_DEGREE:
        raise Ocr2TexError(f"a polynomial of degree over {MAX_DEGREE} is too large to solve")
    if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
        roots = set(polynomial.real_roots())
        if any(root.has(sympy.CRootOf) for root in roots):  # Real radicals read better, if all are.
            radicals = {
                r for r in sympy.roots(polynomial, cubics=False, quartics=False) if r.is_real
            }
            roots = radicals if len(radicals) == len(roots) else roots
        return Zeros(roots, True)
    found = sympy.roots(polynomial)
    if sum(found.values()) < polynomial.degree() or any(root.is_real is None for root in found):
        raise Ocr2TexError(_NOT_FOUND)
    return Zeros(set(found), True)


def _without_roots(factor: Any, x: Any) -> Zeros | None:
    try:
        polynomial, change = unrad(factor, x) or (None, None)
    except (NotImplementedError, ValueError):
        return None
    if polynomial is None or not polynomial.is_polynomial():
        return None
    if not change:
        return zeros(polynomial, x)
    new, relation = change
    found = [zeros(relation.subs(new, root), x) for root in zeros(polynomial, new).points]
    return Zeros({point for part in found for point in part.points}, all(p.complete for p in found))


def _without_logs(factor: Any, x: Any) -> Zeros | None:
    """Where it is a sum of logarithms, with rational weights but for a common factor."""
    constant, varying = sympy.expand(factor, log=False).as_independent(x, as_Add=True)
    terms = [term.as_independent(x, as_Add=False) for term in sympy.Add.make_args(varying)]
    weights = [sympy.simplify(weight / terms[0][0]) for weight, _ in terms]
    if not all(isinstance(log, sympy.log) for _, log in terms) or not all(
        w.is_Rational for w in weights
    ):
        return None
    whole = sympy.ilcm(1, *(weight.q for weight in weights))
    product = sympy.Mul(
        *(log.args[0] ** (w * whole) for w, (_, log) in zip(weights, terms, strict=True))
    )
    return zeros(product - _tidy(sympy.exp(sympy.expand_log(-whole * constant / terms[0][0]))), x)


def _listed(found: Any, period: Any) -> set[Any] | None:
    if found.is_empty or isinstance(found, sympy.FiniteSet):
        return set(found)
    if isinstance(found, sympy.Union):
        parts = [_listed(part, period) for part in found.args]
        return None if None in parts else {point for part in parts if part for point in part}
    if isinstance(found, sympy.Intersection | sympy.Complement):
        parts = [_listed(part, period) for part in found.args[: 1 if found.is_Complement else None]]
        return next((part for part in parts if part is not None), None)
    if isinstance(found, sympy.ImageSet) and found.base_sets == (sympy.Integers,):
        if period is None:
            raise Ocr2TexError("its solutions neither end nor repeat, and cannot be listed")
        first, step = found.lamda(0), sympy.simplify(found.lamda(1) - found.lamda(0))
        if not first.is_real or not (count := sympy.simplify(period / abs(step))).is_Rational:
            return set() if first.is_real is False else None
        return {(first + n * step) % period for n in range(min(count.p, MOST_IN_A_PERIOD))}
    return None


def _tidy(number: Any) -> Any:
    """log(16) / log(4) is 2."""
    if number.is_Rational or number.has(sympy.CRootOf):
        return number
    return min(number, sympy.simplify(sympy.expand_log(number, factor=True)), key=sympy.count_ops)
