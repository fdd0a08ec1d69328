"""Says an answer, as plain text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import sympy

from ocr2tex.markup.words import escaped
from ocr2tex.solving.numeric import mp, value
from ocr2tex.solving.one_unknown import Solutions

DIGITS = 8


class Said(NamedTuple):
    text: str
    latex: str

    def then(self, text: str, latex: str | None = None) -> Said:
        return Said(self.text + text, self.latex + (text if latex is None else latex))


def words(text: str) -> Said:
    return Said(text, rf"\text{{{escaped(text)}}}")


def joined(parts: Iterable[Said], word: str = "or") -> Said:
    texts, formulas = zip(*dict.fromkeys(parts), strict=True)
    if word == ",":
        return Said(", ".join(texts), r",\ ".join(formulas))
    return Said(f" {word} ".join(texts), rf" \quad\text{{{word}}}\quad ".join(formulas))


def noted(said: Said, notes: Iterable[str]) -> Said:
    note = "; ".join(dict.fromkeys(notes))
    return said.then(f" ({note})", r" \quad" + words(f"({note})").latex) if note else said


def exact(expression: Any) -> Said:
    r"""``\log`` is to base 10 here, so SymPy's log is called ln."""
    if expression.has(sympy.CRootOf):
        expression = expression.xreplace(
            {r: r.evalf(DIGITS) for r in expression.atoms(sympy.CRootOf)}
        )
    text = str(expression.tolist() if expression.is_Matrix else expression)
    if expression.is_Relational:
        text = f"{expression.lhs} {expression.rel_op} {expression.rhs}"
    text = re.sub(r"\blog\(", "ln(", text).replace("**", "^")
    return Said(
        re.sub(r"Abs\(([^()]*)\)", r"|\1|", text), sympy.latex(expression, ln_notation=True)
    )


def shown(expression: Any, *, degrees: bool = False) -> Said:
    """Exact, with its decimal value where that says more."""
    said = exact(expression)
    plain = expression.is_Matrix or expression.is_Integer or expression.has(sympy.CRootOf)
    number = None if plain or expression.free_symbols else value(expression, {})
    if (
        number is not None
        and "e" not in (decimal := f"{float(number):.{DIGITS}g}")
        and mp.isfinite(float(number))
        and float(number)
    ):
        equal = expression == sympy.Rational(decimal)
        said = said.then(
            f" {'=' if equal else '~'} {decimal}", (" = " if equal else r" \approx ") + decimal
        )
    return said.then(" degrees", r"^{\circ}") if degrees else said


def equals(unknown: Any, expression: Any, *, degrees: bool = False) -> Said:
    rounded = expression.has(sympy.CRootOf)
    start = Said(
        f"{unknown} {'~' if rounded else '='} ",
        sympy.latex(unknown) + (r" \approx " if rounded else " = "),
    )
    return start.then(*shown(expression, degrees=degrees))


def solution_set(x: Any, solutions: Solutions, *, degrees: bool = False) -> Said:
    points, period = solutions
    parts = points.args if points.is_Union else (points,)
    pieces = sorted(
        (p for part in parts for p in (part if part.is_FiniteSet else [part])), key=_lowest
    )
    if period is None and points.is_FiniteSet:
        return joined(equals(x, point, degrees=degrees) for point in pieces)
    if period is None:
        shapes = [_shape(piece) for piece in pieces]
        said = Said(
            f"{x} in " + " U ".join(s.text for s in shapes),
            rf"{sympy.latex(x)} \in " + r" \cup ".join(s.latex for s in shapes),
        )
        return said.then(" degrees", r"\text{ degrees}") if degrees else said
    count = sympy.Symbol("k" if x.name == "n" else "n")
    step, options = exact(period * count), []
    for piece in pieces:
        is_set = isinstance(piece, sympy.Set)
        start = Said(
            f"{x} {'in' if is_set else '='} ", sympy.latex(x) + (r" \in " if is_set else " = ")
        )
        offset = (
            Said("", "") if piece == 0 else (_shape(piece) if is_set else exact(piece)).then(" + ")
        )
        options.append(start.then(*offset).then(*step))
    return joined(options).then(f", for any integer {count}", rf",\ {count} \in \mathbb{{Z}}")


def _lowest(piece: Any) -> Any:
    return (piece.inf if isinstance(piece, sympy.Set) else piece).evalf(30)


def _shape(piece: Any) -> Said:
    if not isinstance(piece, sympy.Set):
        return Said("{", r"\{").then(*exact(piece)).then("}", r"\}")
    opener, closer = "(" if piece.left_open else "[", ")" if piece.right_open else "]"
    inside = exact(piece.start).then(", ").then(*exact(piece.end))
    return Said(opener, rf"\left{opener}").then(*inside).then(closer, rf"\right{closer}")
