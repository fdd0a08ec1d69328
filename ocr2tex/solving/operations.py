"""Operations over the reals. Each notes its domain, and refuses what has no value or no end."""

from __future__ import annotations

from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.real_root import RealRoot
from ocr2tex.solving.scope import Scope

MAX_DIGITS = 1000
MAX_EXPONENT = 10_000
MAX_FACTORIAL = 400
#: Beyond these, a matrix's power or determinant takes too long once it has letters in it.
MAX_MATRIX_POWER, MAX_MATRIX_SIDE = 20, 8
CALCULUS = (sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, sympy.Derivative)

TRIGONOMETRIC = {
    r"\sin": sympy.sin, r"\cos": sympy.cos, r"\tan": sympy.tan, r"\cot": sympy.cot,
    r"\sec": sympy.sec, r"\csc": sympy.csc,
}  # fmt: skip
_FUNCTIONS = TRIGONOMETRIC | {
    r"\arcsin": sympy.asin, r"\arccos": sympy.acos, r"\arctan": sympy.atan, r"\arccot": sympy.acot,
    r"\arcsec": sympy.asec, r"\arccsc": sympy.acsc, r"\sinh": sympy.sinh, r"\cosh": sympy.cosh,
    r"\tanh": sympy.tanh, r"\coth": sympy.coth, r"\arcsinh": sympy.asinh, r"\arccosh": sympy.acosh,
    r"\arctanh": sympy.atanh, r"\arccoth": sympy.acoth, r"\ln": sympy.log,
}  # fmt: skip
#: For each function that has no value somewhere: what must bear which relation to zero.
_DOMAINS = {
    **dict.fromkeys((r"\tan", r"\sec"), (sympy.Ne, sympy.cos)),
    **dict.fromkeys((r"\cot", r"\csc"), (sympy.Ne, sympy.sin)),
    **dict.fromkeys((r"\arcsin", r"\arccos"), (sympy.Ge, lambda x: 1 - x**2)),
    **dict.fromkeys((r"\arcsec", r"\arccsc"), (sympy.Ge, lambda x: x**2 - 1)),
    r"\ln": (sympy.Gt, lambda x: x), r"\coth": (sympy.Ne, lambda x: x),
    r"\arccosh": (sympy.Ge, lambda x: x - 1), r"\arctanh": (sympy.Gt, lambda x: 1 - x**2),
    r"\arccoth": (sympy.Gt, lambda x: x**2 - 1),
}  # fmt: skip


def add(left: Any, right: Any) -> Any:
    left, right = _beside(left, right), _beside(right, left)
    if left.is_Matrix != right.is_Matrix or (left.is_Matrix and left.shape != right.shape):
        raise Ocr2TexError("only matrices of one shape can be added")
    return left + right


def _beside(value: Any, other: Any) -> Any:
    """Added to a square matrix, a multiple of I is that multiple of the identity."""
    if not value.is_Matrix and other.is_Matrix and other.is_square:
        for identity in map(sympy.Symbol, ("I", f"I_{other.rows}")):
            if value.has(identity) and not (factor := sympy.cancel(value / identity)).has(identity):
                return factor * sympy.ImmutableMatrix.eye(other.rows)
    return value


def vector_product(sign: str, left: Any, right: Any) -> Any:
    """The dot or cross product of two columns or two rows. Of anything else, the usual one."""
    vectors = left.is_Matrix and right.is_Matrix and left.shape == right.shape
    if not vectors or min(left.shape) > 1 or len(left) == 1 or sign == "*":
        return multiply(left, right)
    if sign == r"\times" and len(left) != 3:
        raise Ocr2TexError("a cross product needs vectors of three entries")
    return left.cross(right) if sign == r"\times" else left.dot(right)


def size(value: Any, *, norm: bool) -> Any:
    """What bars make of it: an absolute value, a vector's length, or a determinant."""
    if not value.is_Matrix:
        return sympy.Abs(value)
    if min(value.shape) == 1:
        return sympy.sqrt(sum(sympy.Abs(entry) ** 2 for entry in value))
    if norm:
        raise Ocr2TexError("ambiguous notation: a matrix has several norms")
    return determinant(value)


def multiply(left: Any, right: Any) -> Any:
    if left.is_Matrix and right.is_Matrix and left.cols != right.rows:
        raise Ocr2TexError(
            f"a {left.rows} by {left.cols} matrix cannot multiply one of {right.rows} rows"
        )
    for factor, other in ((left, right), (right, left)):
        if (
            other.is_Matrix
            and not factor.is_Matrix
            and any(s.name.isupper() for s in factor.free_symbols)
        ):
            raise Ocr2TexError(f"ambiguous notation: {factor} may be a matrix or a number")
    return left * right


def divide(top: Any, bottom: Any, scope: Scope) -> Any:
    if _number(bottom, "a divisor").is_zero:
        raise Ocr2TexError("division by zero")
    scope.require(sympy.Ne, bottom)
    return top / bottom


def power(base: Any, exponent: Any, scope: Scope) -> Any:
    if base.is_Matrix:
        return _matrix_power(base, exponent, scope)
    if base.is_zero and _number(exponent, "an exponent").is_nonpositive:
        raise Ocr2TexError("division by zero" if exponent else "0 to the power 0 is not defined")
    _check_size(base, _number(exponent, "an exponent"))
    if exponent.is_nonpositive:
        scope.require(sympy.Ne, base)
    if exponent.is_Rational and exponent.q % 2 and not (exponent.is_Integer or scope.complex):
        return RealRoot(base, exponent.q) ** exponent.p
    bound = exponent.free_symbols and {s.name for s in exponent.free_symbols} <= scope.bound
    if not exponent.is_integer and not bound:
        if base.is_negative and exponent.free_symbols:
            raise Ocr2TexError("a negative number to an unknown power has hardly any real values")
        scope.require(sympy.Ge if exponent.is_positive else sympy.Gt, base)
    return base**exponent


def factorial(value: Any, *, double: bool = False) -> Any:
    _check_countable(value)
    return sympy.factorial2(value) if double else sympy.factorial(value)


def binomial(whole: Any, part: Any) -> Any:
    _check_countable(whole)
    _check_countable(part)
    return sympy.binomial(whole, part)


def determinant(matrix: Any) -> Any:
    if not matrix.is_Matrix or not matrix.is_square or matrix.rows > MAX_MATRIX_SIDE:
        raise Ocr2TexError(f"a determinant needs a square matrix of at most {MAX_MATRIX_SIDE} rows")
    return matrix.det(method="berkowitz")


def inverse_of(name: str) -> str:
    if (inverse := r"\arc" + name[1:]) not in _FUNCTIONS:
        raise Ocr2TexError(f"ambiguous notation: {name}^{{-1}}")
    return inverse


def function(name: str, argument: Any, base: Any, scope: Scope) -> Any:
    r"""A function by its LaTeX name. As in school, ``\log`` with no base is to base 10."""
    if name == r"\det" and base is None:
        return determinant(argument)
    _number(argument, f"the argument of {name}")
    if name == r"\exp" and base is None:
        return power(sympy.E, argument, scope)
    if name == r"\log" or (name == r"\lg" and base is None):
        logs = (
            function(r"\ln", x, None, scope)
            for x in (argument, sympy.Integer(10) if base is None else base)
        )
        return divide(next(logs), next(logs), scope)
    if name not in _FUNCTIONS or base is not None:
        raise Ocr2TexError(f"unsupported notation: {name}")
    if name == r"\arccot" and not argument.is_nonnegative:
        raise Ocr2TexError("ambiguous notation: books differ on the arccot of a negative number")
    if name in _DOMAINS:
        relation, part = _DOMAINS[name]
        scope.require(relation, part(argument))
    return _FUNCTIONS[name](argument)


def _number(value: Any, role: str) -> Any:
    if value.is_Matrix:
        raise Ocr2TexError(f"a matrix cannot be {role}")
    return value


def _matrix_power(matrix: Any, exponent: Any, scope: Scope) -> Any:
    if not matrix.is_square or not exponent.is_Integer or abs(exponent) > MAX_MATRIX_POWER:
        raise Ocr2TexError(
            f"only a square matrix has powers, and only whole ones up to {MAX_MATRIX_POWER}"
        )
    if exponent < 0:
        if (det := determinant(matrix)).is_zero:
            raise Ocr2TexError("the matrix has no inverse")
        matrix = divide(matrix.adjugate(), det, scope)
    for entry in matrix:
        _check_size(entry, exponent)
    return matrix ** abs(exponent)


def _check_size(base: Any, exponent: Any) -> None:
    constant = exponent.as_coeff_Add()[0] if exponent.free_symbols else exponent
    if constant.is_finite and not constant.has(*CALCULUS):
        size = abs(constant.evalf(5))
        parts = [max(abs(n.p), n.q) for n in base.atoms(sympy.Rational)]
        digits = sympy.log(max(parts, default=3), 10).evalf(5)
        if base not in (0, 1, -1) and (size > MAX_EXPONENT or size * digits > MAX_DIGITS):
            raise Ocr2TexError(f"a power is too large to work out: over {MAX_DIGITS} digits")


def _check_countable(value: Any) -> None:
    if _number(value, "counted").is_number and not (value.is_Integer and value >= 0):
        raise Ocr2TexError("factorials and binomials are of whole numbers from 0")
    if value.is_number and value > MAX_FACTORIAL:
        raise Ocr2TexError(f"a factorial is too large to work out: over {MAX_FACTORIAL}!")
