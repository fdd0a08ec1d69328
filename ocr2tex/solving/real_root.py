"""The odd root that school means: the cube root of -8 is -2, where SymPy's is complex."""

from __future__ import annotations

from typing import Any

import sympy


class RealRoot(sympy.Function):
    """``RealRoot(radicand, index)``, for an odd index."""

    @classmethod
    def eval(cls, radicand: Any, index: Any) -> Any:
        if radicand.is_extended_nonnegative or index == 1:
            return radicand ** (1 / index)
        return -((-radicand) ** (1 / index)) if radicand.is_extended_negative else None

    def fdiff(self, argindex: int = 1) -> Any:
        return self / (self.args[0] * self.args[1])

    def _eval_is_real(self) -> bool | None:
        return self.args[0].is_real

    def _eval_power(self, exponent: Any) -> Any:
        whole = exponent.is_Integer and exponent % self.args[1] == 0
        return self.args[0] ** (exponent / self.args[1]) if whole else None

    def _sympystr(self, printer: Any) -> str:
        return f"root({printer._print(self.args[0])}, {self.args[1]})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        root = rf"\sqrt[{self.args[1]}]{{{printer._print(self.args[0])}}}"
        return rf"\left({root}\right)^{{{exp}}}" if exp else root


def with_signs(expression: Any) -> Any:
    """The same in SymPy's own functions."""
    return expression.replace(RealRoot, lambda x, n: sympy.sign(x) * sympy.Abs(x) ** (1 / n))


def as_powers(expression: Any) -> Any:
    """The same where every radicand is positive."""
    return expression.replace(RealRoot, lambda x, n: x ** (1 / n))


def as_roots(expression: Any) -> Any:
    """Undoes ``as_powers``."""
    return expression.replace(
        lambda e: e.is_Pow and e.free_symbols and e.exp.is_Rational and e.exp.q % 2 and e.exp.q > 1,
        lambda e: RealRoot(e.base, e.exp.q) ** e.exp.p,
    )
