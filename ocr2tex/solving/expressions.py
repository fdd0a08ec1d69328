"""Builds SymPy expressions from rows of the tree, by recursive descent."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NoReturn

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.grids import is_binomial
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import FRACTION, GRID_FENCES, ROOT, Node, Row
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.solving import operations, operators
from ocr2tex.solving.brackets import bar_place, between, has_limits
from ocr2tex.solving.letters import CONSTANTS, letter_value
from ocr2tex.solving.named import (
    MOD,
    NAMED,
    arguments,
    named_value,
    remainder,
    with_names,
    with_vectors,
)
from ocr2tex.solving.numerals import is_thousands, numeral, period_of, recurring
from ocr2tex.solving.quantities import UNIT_SYMBOLS
from ocr2tex.solving.scope import DEGREE, Scope
from ocr2tex.solving.statements import CLOSERS, LETTERS, OPENERS, text_of
from symbol_cnn.classes import BIG_OPERATORS, BOX

_TIMES, _OVER = (r"\times", r"\cdot", "*"), (r"\div", "/", ":")
_CLOSERS = GRID_FENCES | {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", r"\|": r"\|"}
_BETWEEN = {r"\lfloor": sympy.floor, r"\lceil": sympy.ceiling}
_STARTS = {*LETTERS, *CONSTANTS, *_CLOSERS, FRACTION, ROOT, BOX}
_END = Node("")
MAX_BRACKETS = 40


def build(row: Row, scope: Scope) -> Any:
    """The value of a row that holds no relation sign."""
    if (bar := bar_place(row)) is not None:
        return _up_to_bar(row, bar, scope)
    parser = _Parser(row, scope)
    value = parser.sum()
    if parser.next is not _END:
        parser.refuse()
    return value


def _up_to_bar(row: Row, bar: int, scope: Scope) -> Any:
    """A bar with limits takes all that stands before it."""
    before, after = row[:bar], row[bar + 1 :]
    if build(before, replace(scope, domain=[])).as_coeff_Add()[0] or text_of(after[:1]) not in "+-":
        raise Ocr2TexError("ambiguous notation: put square brackets round what the limits are for")
    return between(before, row[bar], scope, build) + (build(after, scope) if after else 0)


class _Parser:
    def __init__(self, row: Row, scope: Scope) -> None:
        self._rest = [
            *operators.with_stacked_derivatives(join_functions(with_vectors(with_names(row))))
        ][::-1]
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
            total = operations.add(total, self._sign() * self._product())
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
        while self.next.label in (*_TIMES, *_OVER, MOD):
            sign, other = self._operator(), self._sign() * self._juxtaposed()
            if sign in _TIMES:
                value = operations.vector_product(sign, value, other)
            elif sign == MOD:
                value = remainder(value, other)
            else:
                # Where one sign divides and another is a slash, the slash makes a fraction.
                if sign != "/" and self.next.label == "/" and self._operator():
                    other = operations.divide(other, self._juxtaposed(), self._scope)
                value = operations.divide(value, other, self._scope)
        return value

    def _juxtaposed(self, *, in_function: bool = False) -> Any:
        """Factors written side by side, which bind more tightly than any sign."""
        value = self._factor()
        while self._factor_follows() and not (in_function and self.next.label in FUNCTIONS):
            value = operations.multiply(value, self._factor())
        return value

    def _factor_follows(self) -> bool:
        label = self.next.label
        if label in self._closers[-1:]:
            return bool(self.next.cells)
        return (
            label.isdigit()
            or is_words(label)
            or any(label in kind for kind in (_STARTS, FUNCTIONS, NAMED, BIG_OPERATORS))
        )

    def _factor(self) -> Any:
        if operators.is_operator(self.next):
            node, rest = self._rest.pop(), tuple(self._rest[::-1])
            value, used = operators.applied(node, rest, self._closers[-1:], self._scope, build)
            del self._rest[len(rest) - used :]
            return value
        if self.next.label in NAMED:
            return self._named(self._rest.pop())
        if self.next.label in FUNCTIONS:
            return self._function(self._rest.pop())
        value, last = self._primary()
        value = self._raised(value, last)
        while self.next.label in ("!", r"\%"):
            last = self._rest.pop()
            if double := last.label == self.next.label == "!" and not last.sup:
                last = self._rest.pop()
                if self.next.label == "!":
                    self.refuse()
            value = operations.factorial(value, double=double) if last.label == "!" else value / 100
            value = self._raised(value, last)
        return value

    def _raised(self, value: Any, node: Node) -> Any:
        if node.sub:
            raise Ocr2TexError(f"unsupported notation: the subscript of {write_row((node,))}")
        scripts = [script.label for script in node.sup]
        if scripts == [r"\circ"]:
            if self.next.label.isdigit():  # Minutes follow.
                self.refuse()
            return value * (sympy.pi / 180 if self._scope.in_angle else DEGREE)
        if value.is_Matrix and scripts in (["T"], ["t"], [r"\top"]):
            return value.T
        return (
            operations.power(value, build(node.sup, self._scope), self._scope) if scripts else value
        )

    def _primary(self) -> tuple[Any, Node]:
        """A value, and the node whose scripts belong to it."""
        node, scope = self.next, self._scope
        if node.label.isdigit() or (node.label == "." and self._digit_follows()):
            return self._number()
        if is_words(node.label) and words_of(node.label) in UNIT_SYMBOLS:
            return UNIT_SYMBOLS[words_of(node.label)], self._rest.pop()
        if node.label not in _STARTS:
            self.refuse()
        self._rest.pop()
        if node.label == FRACTION:
            return operations.divide(
                build(node.above, scope), build(node.below, scope), scope
            ), node
        if node.label == ROOT:
            index = build(node.above, scope) if node.above else sympy.Integer(2)
            exponent = operations.divide(sympy.S.One, index, scope)
            return operations.power(build(node.inside, scope), exponent, scope), node
        if node.label == BOX:
            return build(node.inside, scope), node
        if node.label in _CLOSERS:
            return self._bracketed(node)
        return letter_value(node, self._rest[::-1], scope), replace(node, sub=())

    def _digit_follows(self) -> bool:
        after = self._rest[-2::-1]
        is_digit = after and (after[0].label.isdigit() or period_of(after)[0])
        return bool(is_digit) and not self.next.sup + self.next.sub

    def _number(self) -> tuple[Any, Node]:
        text = (last := self._rest.pop()).label
        while not (last.sup or last.sub) and (
            self.next.label.isdigit() or (self.next.label in (".", ",") and self._digit_follows())
        ):
            text += (last := self._rest.pop()).label
        period, count = period_of(self._rest[::-1])
        if period and not last.sup:
            last, self._rest = self._rest[-count], self._rest[:-count]
            if self.next.label.isdigit():
                self.refuse()
            return recurring(text, period, self._scope.notes), last
        value = numeral(text, self._scope.notes)
        parts = self.next.above + self.next.below if self.next.label == FRACTION else ()
        plain = all(node.label.isdigit() and not node.sup for node in parts)
        if parts and plain and text.isdigit() and not last.sup:  # A mixed number: two and a half.
            fraction, last = self._primary()
            if fraction >= 1 or last.sup:
                written = text + write_row((last,))
                raise Ocr2TexError(f"ambiguous notation: {written} may be a sum or a product")
            value += fraction
        return value, last

    def _bracketed(self, opener: Node) -> tuple[Any, Node]:
        if opener.sup or opener.sub or len(self._closers) > MAX_BRACKETS:
            raise Ocr2TexError(f"unsupported notation: {write_row((opener,))}")
        if opener.label == "[" and not opener.cells and has_limits(self._closing()):
            *inside, closer = self._bracket_content()
            return between(tuple(inside), closer, self._scope, build), _END
        if opener.cells:
            if len({len(row) for row in opener.cells}) > 1:
                raise Ocr2TexError("the rows of a matrix differ in length")
            cells = [[build(cell, self._scope) for cell in row] for row in opener.cells]
            value = sympy.ImmutableMatrix(cells)
        else:
            before = self._rest[::-1]
            self._closers.append(_CLOSERS[opener.label])
            value = self.sum()
            self._closers.pop()
            self._check_not_a_pair(opener, before[: len(before) - len(self._rest)])
        if self.next.label != _CLOSERS[opener.label]:
            self.refuse()
        closer = self._rest.pop()
        if is_binomial(opener, closer) and not self._scope.vectors:
            value = operations.binomial(*value)
        elif opener.label == "|" and opener.cells:
            value = operations.determinant(value)
        elif opener.label in ("|", r"\|"):
            value = operations.size(value, norm=opener.label != "|")
        elif opener.label in _BETWEEN:
            value = _BETWEEN[opener.label](value)
        return value, closer

    def _closing(self) -> Node:
        """The node that closes the bracket that was just opened."""
        depth = 1
        for node in reversed(self._rest):
            if not (depth := depth + (node.label in OPENERS) - (node.label in CLOSERS)):
                return node
        raise Ocr2TexError("the expression is incomplete")

    def _bracket_content(self) -> list[Node]:
        """Take all up to the end of the bracket that was just opened, and that too."""
        closer, taken = self._closing(), [self._rest.pop()]
        while taken[-1] is not closer:
            taken.append(self._rest.pop())
        return taken

    def _named(self, node: Node) -> Any:
        if node.sub or node.sup or self.next.label not in ("(", "[", r"\{"):
            raise Ocr2TexError(f"unsupported notation: {node.label[1:]} without brackets")
        if self.next.cells:
            return named_value(node.label, [self._factor()])
        self._rest.pop()
        *inside, closer = self._bracket_content()
        values = [build(part, self._scope) for part in arguments(tuple(inside))]
        return self._raised(named_value(node.label, values), closer)

    def _check_not_a_pair(self, opener: Node, inside: list[Node]) -> None:
        text = "".join(node.label for node in inside)
        if opener.label in "([\\{" and text.count(",") == 1 and not is_thousands(text.lstrip("-")):
            if re.fullmatch(r"-?\d+,\d+", text):
                raise Ocr2TexError(
                    f"ambiguous notation: {text} in brackets is a pair or an interval"
                )
            self._scope.notes.append("reading the comma in brackets as a decimal comma")

    def _function(self, node: Node) -> Any:
        last, outer, name = _END, self._scope, node.label
        if [n.label for n in node.sup] == ["-", "1"]:
            name, node = operations.inverse_of(name), replace(node, sup=())
        self._scope = replace(outer, in_angle=name in operations.TRIGONOMETRIC)
        if name == r"\det" and self.next.label == "|" and self.next.cells:
            self._scope = outer
            return self._factor()
        if self.next.label in ("(", "["):
            argument, last = self._primary()
            if [n.label for n in last.sup] == [r"\circ"] or argument.is_Matrix:
                argument, last = self._raised(argument, last), _END
        else:
            argument = self._sign() * self._juxtaposed(in_function=True)
        self._scope = outer
        base = build(node.sub, outer) if node.sub else None
        value = operations.function(name, argument, base, outer)
        return self._raised(self._raised(value, replace(node, sub=())), last)
