"""Sums, products, limits, integrals and derivatives: how far each reaches, and what it builds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import FRACTION, Node, Row
from ocr2tex.solving.letters import mentions, unscripted, variable
from ocr2tex.solving.scope import Scope
from ocr2tex.solving.statements import CLOSERS, LETTERS, OPENERS
from symbol_cnn.classes import BIG_OPERATORS

Build = Callable[[Row, Scope], Any]
_SUMS = ("+", "-", r"\pm", r"\mp")
_BEFORE_A_SIGN = (*_SUMS, r"\times", r"\cdot", "*", r"\div", "/", ":")


def is_operator(node: Node) -> bool:
    return node.label in (*BIG_OPERATORS, r"\lim") or _is_derivative(node)


def with_stacked_derivatives(row: Row) -> Row:
    """``d/dx`` as the fraction that it stands for."""
    nodes: list[Node] = []
    for node in row:
        nodes.append(node)
        if [n.label for n in nodes[-4:-1]] == ["d", "/", "d"] and node.label in LETTERS:
            nodes[-4:] = [Node(FRACTION, above=(nodes[-4],), below=tuple(nodes[-2:]))]
    return tuple(nodes)


def applied(
    node: Node, rest: Row, closer: Sequence[str], scope: Scope, build: Build
) -> tuple[Any, int]:
    """Its value, and how many nodes of ``rest`` it takes. ``closer`` ends their bracket."""
    rest = rest[: next((i for i, n in _outermost(rest) if n.label in (*closer, *CLOSERS)), None)]
    if node.label == r"\int":
        return _integral(node, rest, scope, build)
    if _is_derivative(node):
        return _derivative(node, rest, scope, build)
    is_limit = node.label == r"\lim"
    sign = r"\rightarrow" if is_limit else "="
    plain = node.label in (r"\sum", r"\prod", r"\lim") and is_limit != bool(node.sup)
    if not plain or [n.label for n in node.sub[1:2]] != [sign]:
        raise Ocr2TexError(f"unsupported notation: {write_row((node,))}")
    index, start = variable(node.sub[0]), node.sub[2:]
    _, end = _reach(rest, index.name)
    if (
        not is_limit
        and rest[end:]
        and not any(map(is_operator, rest[end:]))
        and rest[0].label != "("
    ):
        scope.notes.append(f"reading {write_row(rest[end:])[:30]} as outside the {node.label[1:]}")
    term = build(rest[:end], _binding(scope, index))
    if not is_limit:
        kind = sympy.Sum if node.label == r"\sum" else sympy.Product
        return kind(term, (index, build(start, scope), build(node.sup, scope))), end
    side = "".join(n.label for n in start[-1].sup) if start else ""
    if side in ("+", "-"):
        start = (*start[:-1], replace(start[-1], sup=()))
    return sympy.Limit(term, index, build(start, scope), side if side in ("+", "-") else "+-"), end


def _is_derivative(node: Node) -> bool:
    parts = (node.above, node.below) if node.label == FRACTION else ((), ())
    return all(part and part[0].label == "d" for part in parts) and len(node.below) > 1


def _binding(scope: Scope, index: Any) -> Scope:
    """Within an operator, what has no value is found when the operator is checked."""
    return replace(scope, bound=scope.bound | {index.name}, domain=[])


def _outermost(row: Row) -> Iterator[tuple[int, Node]]:
    """The nodes in no bracket. A bar opens where no value ends before it."""
    opened: list[str] = []
    for index, node in enumerate(row):
        starts = not index or row[index - 1].label in (*_BEFORE_A_SIGN, *OPENERS)
        bar_opens = node.label == "|" and (starts or opened[-1:] != ["|"])
        paired = node.label != "|" or any(n.label == "|" for n in row[index + 1 :])
        if (node.label in OPENERS or bar_opens) and paired:
            opened.append(node.label)
        elif opened and node.label in (*CLOSERS, "|"):
            opened.pop()
        elif not opened:
            yield index, node


def _reach(rest: Row, name: str) -> tuple[int, int]:
    """Where the first term ends, and where the last one ends that has the letter in it.

    A term that starts with an operator of its own is no part of this one.
    """
    signs = [i for i, n in _outermost(rest) if n.label in _SUMS]
    cuts = [
        i
        for i in signs
        if i and rest[i - 1].label not in _BEFORE_A_SIGN and not is_operator(rest[i - 1])
    ]
    ends = [*cuts, len(rest)]
    end = ends[0]
    for start, stop in zip(cuts, ends[1:], strict=True):
        if any(is_operator(node) for _, node in _outermost(rest[start:stop])):
            break
        end = stop if mentions(rest[start:stop], {name}) else end
    return ends[0], end


def _derivative(node: Node, rest: Row, scope: Scope, build: Build) -> tuple[Any, int]:
    (top, *of), (_, letter, *more) = node.above, node.below
    order = [[n.label for n in part.sup] for part in (top, letter)]
    if of or more or order[0] != order[1] or not all(map(str.isdigit, order[0])) or node.sup:
        raise Ocr2TexError(f"unsupported notation: {write_row((node,))}")
    x, (first, end) = variable(letter), _reach(rest, letter.label.lstrip("\\"))
    if (
        rest
        and rest[0].label in OPENERS
        and rest[first - 1] == unscripted(rest[first - 1])
        and rest[first - 1].label in CLOSERS
    ):
        end = first
    elif rest[end:] and not any(map(is_operator, rest[end:])):
        if end == first:
            raise Ocr2TexError(
                "ambiguous notation: put brackets round what is to be differentiated"
            )
        end = len(rest)
    function = build(rest[:end], replace(scope, bound=scope.bound | {x.name}))
    others = {symbol.name for symbol in function.free_symbols} - {x.name}
    if "y" in others or (others and x not in function.free_symbols):
        raise Ocr2TexError(f"unsupported notation: {max(others)} may be a function of {x}")
    return sympy.Derivative(function, (x, min(int("".join(order[0]) or 1), 99))), end


def _integral(node: Node, rest: Row, scope: Scope, build: Build) -> tuple[Any, int]:
    waiting, end = 1, None
    for index, part in _outermost(rest):
        is_differential = part == Node("d", part.symbol) and index + 1 < len(rest)
        waiting += (part.label == r"\int") - is_differential
        if not waiting:
            end = index
            break
    if end is None and len(rest) > 0 and rest[0].label == FRACTION and len(rest[0].above) > 1:
        *top, d, letter = rest[0].above  # As in dx over x.
        if d.label == "d":
            moved = replace(rest[0], above=tuple(top) or (Node("1"),))
            return _integral(node, (moved, d, letter), scope, build)[0], 1
    if end is None or bool(node.sub) != bool(node.sup) or rest[end + 1].sup:
        raise Ocr2TexError("an integral needs its variable, as in dx, and both limits or none")
    x = variable(rest[end + 1])
    integrand = build(rest[:end], _binding(scope, x)) if end else sympy.S.One
    limits = [build(row, scope) for row in (node.sub, node.sup) if row]
    return sympy.Integral(integrand, (x, *limits)), end + 2
