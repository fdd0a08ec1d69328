"""Builds SymPy expressions from rows of the tree, by recursive descent."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.latex_writer import is_binomial, write_row
from ocr2tex.markup.tree import FRACTION, GRID_FENCES, ROOT, Node, Row, walk
from ocr2tex.solving import operations
from symbol_cnn.classes import BIG_OPERATORS, GREEK, LATIN

_LETTERS = {*LATIN, *GREEK}
_CONSTANTS = {r"\pi": sympy.pi, "e": sympy.E, "i": sympy.I, r"\infty": sympy.oo}
_TIMES, _OVER = (r"\times", r"\cdot", "*"), (r"\div", "/", ":")
_END = Node("")
MAX_BRACKETS = 40


@dataclass(frozen=True)
class Scope:
    """``sign`` is what plus-minus stands for. ``divisors`` collects what must not be zero."""

    sign: int = 1
    bound: frozenset[str] = frozenset()
    divisors: list[Any] = field(default_factory=list)


def build(row: Row, scope: Scope) -> Any:
    """The value of a row that holds no relation sign."""
    parser = _Parser(row, scope)
    value = parser.sum()
    if parser.next is not _END:
        parser.refuse()
    return value


class _Parser:
    def __init__(self, row: Row, scope: Scope) -> None:
        self._rest = list(join_functions(row))[::-1]
        self._scope = scope
        self._closers: list[str] = []

    @property
    def next(self) -> Node:
        return self._rest[-1] if self._rest else _END

    def refuse(self) -> NoReturn:
        if self.next is _END:
            raise Ocr2TexError("the expression is incomplete")
        raise Ocr2TexError(f"unsupported notation: {write_row((self.next,))}")

    def sum(self) -> Any:
        total = self._sign() * self._product()
        while self.next.label in ("+", "-", r"\pm", r"\mp"):
            total += self._sign() * self._product()
        return total

    def _sign(self) -> int:
        signs = {"+": 1, "-": -1, r"\pm": self._scope.sign, r"\mp": -self._scope.sign}
        sign = 1
        while self.next.label in signs:
            sign *= signs[self._operator()]
        return sign

    def _operator(self) -> str:
        if self.next.sup or self.next.sub:
            self.refuse()
        return self._rest.pop().label

    def _product(self) -> Any:
        value = self._juxtaposed()
        while self.next.label in _TIMES + _OVER:
            times, other = self._operator() in _TIMES, self._sign() * self._juxtaposed()
            value = value * other if times else self._divide(value, other)
        return value

    def _divide(self, top: Any, bottom: Any) -> Any:
        self._scope.divisors.append(bottom)
        return operations.divide(top, bottom)

    def _juxtaposed(self, *, in_function: bool = False) -> Any:
        """Factors written side by side, which bind more tightly than any sign."""
        value = self._factor()
        while self._factor_follows() and not (in_function and self.next.label in FUNCTIONS):
            value *= self._factor()
        return value

    def _factor_follows(self) -> bool:
        label = self.next.label
        if label in self._closers[-1:] or (label == "d" and "d" in self._closers):
            return bool(self.next.cells)
        starts = (_LETTERS, _CONSTANTS, FUNCTIONS, GRID_FENCES, BIG_OPERATORS, (FRACTION, ROOT))
        return label.isdigit() or any(label in group for group in starts)

    def _factor(self) -> Any:
        node = self.next
        if node.label in BIG_OPERATORS or node.label == r"\lim":
            return self._calculus(self._rest.pop())
        if node.label in FUNCTIONS:
            return self._function(self._rest.pop())
        value, last = self._primary()
        value = self._raised(value, last)
        while self.next.label in ("!", r"\%"):
            last = self._rest.pop()
            value = self._raised(
                operations.factorial(value) if last.label == "!" else value / 100, last
            )
        return value

    def _raised(self, value: Any, node: Node) -> Any:
        if node.sub:
            raise Ocr2TexError(f"unsupported notation: the subscript of {write_row((node,))}")
        if [script.label for script in node.sup] == [r"\circ"]:
            return value * sympy.pi / 180
        return operations.power(value, build(node.sup, self._scope)) if node.sup else value

    def _primary(self) -> tuple[Any, Node]:
        """A value, and the node whose scripts belong to it."""
        node, scope = self.next, self._scope
        if node.label.isdigit():
            return self._number()
        if node.label not in {*_LETTERS, *_CONSTANTS, *GRID_FENCES, FRACTION, ROOT}:
            self.refuse()
        self._rest.pop()
        if node.label == FRACTION:
            if node.above and node.below and node.above[0].label == node.below[0].label == "d":
                return self._derivative(node), _END
            return self._divide(build(node.above, scope), build(node.below, scope)), node
        if node.label == ROOT:
            index = build(node.above, scope) if node.above else sympy.Integer(2)
            return operations.root(build(node.inside, scope), index), node
        if node.label in GRID_FENCES:
            return self._bracketed(node)
        if node.label in ("f", "g", "h") and self.next.label == "(":
            raise Ocr2TexError(f"unsupported notation: the function {node.label} is not defined")
        if node.label in _CONSTANTS and not node.sub and node.label not in scope.bound:
            return _CONSTANTS[node.label], node
        return _variable(node), replace(node, sub=())

    def _number(self) -> tuple[Any, Node]:
        digits, decimals = "", None
        while True:
            last = self._rest.pop()
            digits += last.label
            if last.sup or last.sub:
                break
            point = self.next.label in (".", ",") and decimals is None and len(self._rest) > 1
            if point and self._rest[-2].label.isdigit():
                decimals = len(digits)
                self._operator()
            elif not self.next.label.isdigit():
                break
        value = sympy.Rational(int(digits), 10 ** (len(digits) - (decimals or len(digits))))
        parts = self.next.above + self.next.below if self.next.label == FRACTION else ()
        plain = all(node.label.isdigit() and not node.sup for node in parts)
        if parts and plain and not (decimals or last.sup):  # A mixed number: two and a half.
            fraction, last = self._primary()
            value += fraction
        return value, last

    def _bracketed(self, opener: Node) -> tuple[Any, Node]:
        if opener.sup or opener.sub or len(self._closers) > MAX_BRACKETS:
            raise Ocr2TexError(f"unsupported notation: {write_row((opener,))}")
        if opener.cells:
            cells = [[build(cell, self._scope) for cell in row] for row in opener.cells]
            value = sympy.Matrix(cells).as_immutable()
        else:
            self._closers.append(GRID_FENCES[opener.label])
            value = self.sum()
            self._closers.pop()
        if self.next.label != GRID_FENCES[opener.label]:
            self.refuse()
        closer = self._rest.pop()
        if is_binomial(opener, closer):
            value = operations.binomial(*value)
        elif opener.label == "|":
            value = value.det() if opener.cells else sympy.Abs(value)
        return value, closer

    def _function(self, node: Node) -> Any:
        last = _END
        if self.next.label in ("(", "["):
            argument, last = self._primary()
        elif node.label == r"\det" and self.next.label == "|" and self.next.cells:
            return self._factor()
        else:
            argument = self._sign() * self._juxtaposed(in_function=True)
        if node.label in operations.INVERSES and [n.label for n in node.sup] == ["-", "1"]:
            node = Node(operations.INVERSES[node.label])
        base = build(node.sub, self._scope) if node.sub else None
        value = operations.function(node.label, argument, base)
        return self._raised(self._raised(value, replace(node, sub=())), last)

    def _derivative(self, node: Node) -> Any:
        if len(node.above) != 1 or len(node.below) != 2 or node.above[0].sup or node.below[1].sup:
            raise Ocr2TexError(f"unsupported notation: {write_row((node,))}")
        return sympy.Derivative(self._product(), _variable(node.below[1]))

    def _calculus(self, node: Node) -> Any:
        if node.label == r"\int":
            self._closers.append("d")
            integrand = sympy.S.One if self.next.label == "d" else self.sum()
            self._closers.pop()
            if self.next.label != "d" or len(self._rest) < 2 or bool(node.sub) != bool(node.sup):
                raise Ocr2TexError(
                    "an integral needs its variable, as in dx, and both limits or none"
                )
            self._operator()
            limits = [build(row, self._scope) for row in (node.sub, node.sup) if row]
            return sympy.Integral(integrand, (_variable(self._rest.pop()), *limits))
        is_limit = node.label == r"\lim"
        sign = r"\rightarrow" if is_limit else "="
        if (
            node.label == r"\oint"
            or [n.label for n in node.sub[1:2]] != [sign]
            or is_limit == bool(node.sup)
        ):
            raise Ocr2TexError(f"unsupported notation: {write_row((node,))}")
        outer, index, start = self._scope, _variable(node.sub[0]), node.sub[2:]
        self._scope = Scope(outer.sign, outer.bound | {node.sub[0].label})
        term = self._sign() * self._product()
        self._scope = outer
        if not is_limit:
            kind = sympy.Sum if node.label == r"\sum" else sympy.Product
            return kind(term, (index, build(start, outer), build(node.sup, outer)))
        side = "".join(n.label for n in start[-1].sup) if start else ""
        if side in ("+", "-"):
            return sympy.Limit(
                term, index, build((*start[:-1], replace(start[-1], sup=())), outer), side
            )
        return sympy.Limit(term, index, build(start, outer), "+-")


def _variable(node: Node) -> Any:
    if node.label not in _LETTERS:
        raise Ocr2TexError(f"unsupported notation: {node.label} as a variable")
    subscript = "".join(script.label.lstrip("\\") for script in walk(node.sub))
    return sympy.Symbol(node.label.lstrip("\\") + (subscript and "_" + subscript))
