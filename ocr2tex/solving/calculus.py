"""Works out sums, limits, integrals and derivatives, and checks each by numbers."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.numeric import Values, close, mp, samples, value
from ocr2tex.solving.operations import CALCULUS
from ocr2tex.solving.real_root import RealRoot, as_powers, as_roots, with_signs
from ocr2tex.solving.zeros import kinks, zeros

UNCONFIRMED = "an answer was found, but a numerical check did not confirm it"
#: Relative errors that numerical integrals and series, and difference quotients, stay within.
ROUGH, FINE = 1e-6, 1e-15
#: A finite sum of up to this many terms is checked by adding them.
MOST_TERMS = 5000
#: A limit is approached to these powers of ten. At the last it must be within this of the answer.
APPROACH, LIMIT_TOLERANCE = (3, 9, 27), 0.03
_Function = Callable[[Any], Any]


def evaluated(expression: Any) -> Any:
    """With every operator worked out, the innermost first."""
    result = _evaluated(expression)
    if result.has(sympy.zoo, sympy.nan, sympy.AccumBounds):
        raise Ocr2TexError("the value is not defined")
    return result


def _evaluated(expression: Any) -> Any:
    if not expression.has(*CALCULUS):
        return expression
    if expression.is_Matrix:
        return expression.applyfunc(evaluated)
    if not isinstance(expression, CALCULUS):
        return expression.func(*map(evaluated, expression.args))
    result = evaluated(expression.args[0])
    if isinstance(expression, sympy.Limit):
        return _limit(result, *expression.args[1:])
    for x, *ends in expression.args[1:]:
        if isinstance(expression, sympy.Derivative):
            for _ in range(ends[0]):
                result = _derivative(result, x)
        elif isinstance(expression, sympy.Integral):
            result = _integral(result, x, *map(evaluated, ends)) if ends else _primitive(result, x)
        else:
            result = _series(expression.func, result, x, *map(evaluated, ends))
    return result


def _closed(result: Any) -> Any:
    if result.has(sympy.zoo, sympy.nan, sympy.AccumBounds):
        raise Ocr2TexError("the value is not defined")
    if result.has(*CALCULUS, sympy.Piecewise):
        raise Ocr2TexError("no closed form was found")
    return result


def _confirm(checks: list[bool | None]) -> None:
    """None is a check that could not be made."""
    if False in checks or True not in checks:
        raise Ocr2TexError(UNCONFIRMED)


def _along(function: Any, x: Any, at: Values) -> _Function:
    def real(point: Any) -> Any:
        if (found := value(function, {**at, x: point})) is None:
            raise Ocr2TexError(f"it has no real value at {x} = {mp.nstr(point, 6)}")
        return found

    return real


def _is_slope(slope: Any, function: Any, x: Any) -> list[bool | None]:
    checks, step = list[bool | None](), mp.mpf(10) ** -25
    for at in samples({x, *slope.free_symbols, *function.free_symbols}, 18):
        expected = value(slope, at)
        ends = [value(function, {**at, x: at[x] + side * step}) for side in (1, -1)]
        if expected is not None and None not in ends:
            checks.append(close((ends[0] - ends[1]) / (2 * step), expected, FINE))
    return checks


def _derivative(function: Any, x: Any) -> Any:
    result = _closed(function.diff(x))
    _confirm(_is_slope(result, function, x))
    return result


def _primitive(function: Any, x: Any) -> Any:
    result = _closed(sympy.integrate(as_powers(function), x))
    result = as_roots(result) if function.has(RealRoot) else result
    # The logarithm is of a magnitude, wherever the function goes on to negative values.
    for log in result.atoms(sympy.log) - function.atoms(sympy.log):
        result = result.subs(log, sympy.log(sympy.Abs(log.args[0]))) if log.has(x) else result
    _confirm(_is_slope(function, result, x))
    return result


def _integral(function: Any, x: Any, start: Any, end: Any) -> Any:
    cuts = [start, end]
    if start.is_comparable and end.is_comparable and function.free_symbols <= {x}:
        if start > end:
            return -_integral(function, x, end, start)
        edges = [*kinks(function), sympy.denom(sympy.together(function))]
        inner = {z for edge in edges if edge.is_rational_function(x) for z in zeros(edge, x).points}
        cuts = [start, *sorted(z for z in inner if start < z < end), end]
    pieces = pairwise(cuts)
    return _closed(sympy.Add(*(_smooth_integral(function, x, a, b) for a, b in pieces)))


def _smooth_integral(function: Any, x: Any, start: Any, end: Any) -> Any:
    smooth = function
    for root in function.atoms(RealRoot):
        middle = next(p for p in ((start + end) / 2, start + 1, end - 1, 0) if sympy.S(p).is_finite)
        sign = -1 if root.args[0].subs(x, middle).is_negative else 1
        smooth = smooth.subs(root, sign * (sign * root.args[0]) ** (1 / root.args[1]))
    result = sympy.simplify(_closed(sympy.integrate(smooth, (x, start, end))))
    if result.has(sympy.I) or (result.has(sympy.oo, -sympy.oo) and not result.is_infinite):
        raise Ocr2TexError("the integral diverges, or has no real value")
    checks: list[bool | None] = []
    for at in samples(sympy.Tuple(function, start, end).free_symbols - {x}, 2):
        f, ends = _along(function, x, at), [_end(point, at) for point in (start, end)]
        area, error = mp.quad(f, ends, error=True, maxdegree=5)
        if result.is_infinite:
            checks.append(error > ROUGH and (area > 0) == bool(result > 0))
        elif (expected := value(result, at)) is None:
            raise Ocr2TexError("the integral has no real value")
        else:
            checks.append(close(area, expected, ROUGH) or _oscillates_to(f, ends, expected))
    _confirm(checks)
    return result


def _oscillates_to(f: _Function, ends: list[Any], expected: Any) -> bool:
    if mp.isfinite(ends[0]) and mp.isfinite(ends[1]):
        return close(mp.quad(f, mp.linspace(*ends, 25), maxdegree=3), expected, ROUGH)
    with mp.workdps(15):
        return close(mp.quadosc(f, ends, omega=1), expected, ROUGH)


def _end(point: Any, at: Values) -> Any:
    found = mp.inf * int(sympy.sign(point)) if point.is_infinite else value(point, at)
    if found is None:
        raise Ocr2TexError("a limit of the operator has no real value")
    return found


def _series(kind: Any, term: Any, index: Any, start: Any, end: Any) -> Any:
    if (
        any(p.is_number and not (p.is_Integer or p.is_infinite) for p in (start, end))
        or (end - start).is_negative
    ):
        raise Ocr2TexError("an index must count up through whole numbers")
    n, adding = sympy.Dummy(integer=True), kind is sympy.Sum
    result = _closed(kind(with_signs(term).subs(index, n), (n, start, end)).doit())
    checks: list[bool | None] = []
    for at in samples(sympy.Tuple(term, start, end).free_symbols - {index}, 3, whole=True):
        f, (first, last) = _along(term, index, at), (_end(point, at) for point in (start, end))
        expected = None if result.is_infinite else value(result, at)
        if last - first <= MOST_TERMS:
            terms = [f(mp.mpf(k)) for k in range(int(first), int(last) + 1)]
            checks.append(
                expected is not None and close((mp.fsum if adding else mp.fprod)(terms), expected)
            )
        elif expected is None:
            # Terms that fall no faster than 1 / (n log n) add up without end.
            far = mp.mpf(10) ** 30
            checks.append(
                adding and result.is_infinite and f(far) * far * 70 * int(sympy.sign(result)) > 1
            )
        elif mp.isinf(last):
            with mp.workdps(30):
                total = (mp.nsum if adding else mp.nprod)(f, [first, last])
            checks.append(close(total, expected, ROUGH))
        elif adding:
            checks.append(
                close(
                    mp.sumem(f, [first + 50, last]) + mp.fsum(f(first + k) for k in range(50)),
                    expected,
                    ROUGH,
                )
            )
    _confirm(checks)
    return result


def _limit_of_sequence(term: Any, n: Any) -> Any:
    """A negative number has real powers at whole numbers only. The even and the odd must agree."""
    k = sympy.Symbol(n.name, integer=True, positive=True)
    halves = [sympy.powsimp(sympy.expand_power_base(term.subs(n, 2 * k + odd))) for odd in (0, 1)]
    if any(p.base.is_negative and p.exp.has(k) for half in halves for p in half.atoms(sympy.Pow)):
        raise Ocr2TexError(UNCONFIRMED)
    even, odd = (_limit(half.subs(k, n), n, sympy.oo, "-") for half in halves)
    if even != odd:
        raise Ocr2TexError("the limit does not exist: its even and its odd terms go apart")
    return even


def _limit(function: Any, x: Any, point: Any, direction: Any) -> Any:
    point, results = evaluated(point), set()
    if point == sympy.oo and any(
        p.base.is_negative and p.exp.has(x) for p in function.atoms(sympy.Pow)
    ):
        return _limit_of_sequence(function, x)
    sides = ("-" if point > 0 else "+") if point.is_infinite else str(direction)
    at = next(samples(sympy.Tuple(function, point).free_symbols - {x}, 1))
    for side in sides:
        steps = [mp.mpf(10) ** -power * (1 if side == "+" else -1) for power in APPROACH]
        places = [-1 / step if point.is_infinite else _end(point, at) + step for step in steps]
        near = [value(function, {**at, x: place}) for place in places]
        if near[-1] is None:  # As the root of x has no values to the left of 0.
            continue
        result = _closed(sympy.limit(with_signs(function), x, point, side))
        if result.is_infinite and result.is_extended_real:
            sizes = [found * int(sympy.sign(result)) for found in near if found is not None]
            _confirm([sizes == sorted(sizes) and sizes[-1] > sizes[0] + 1])
        else:
            expected = value(result, at)
            _confirm([expected is not None and close(near[-1], expected, LIMIT_TOLERANCE)])
        results.add(result)
    if len(results) != 1:
        reason = (
            "it differs from the left and from the right"
            if results
            else "it has no real values there"
        )
        raise Ocr2TexError(f"the limit does not exist: {reason}")
    return results.pop()
