"""Builds a problem's statements as SymPy relations."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.functions import join_functions
from ocr2tex.markup.grids import fenced_nodes, has_vectors
from ocr2tex.markup.tree import FRACTION, Node, Row, rewritten
from ocr2tex.solving.expressions import build
from ocr2tex.solving.number_sets import as_relations
from ocr2tex.solving.quantities import has_units
from ocr2tex.solving.reading import Problem, read_problems
from ocr2tex.solving.real_root import with_signs
from ocr2tex.solving.scope import DEGREE, Scope
from ocr2tex.solving.statements import column_as_row, is_column, outermost, trimmed
from symbol_cnn.classes import LONG_DIVISION

_RELATIONS = {
    "=": sympy.Eq, "<": sympy.Lt, ">": sympy.Gt, r"\leq": sympy.Le, r"\geq": sympy.Ge,
    r"\neq": sympy.Ne,
}  # fmt: skip


def to_sympy(lines: Sequence[Row]) -> Any:
    """One statement's expression or relation. Several, a chain or a system give a ``Tuple``."""
    if not (problems := read_problems(lines)):
        raise Ocr2TexError("there is no writing to convert")
    found = []
    with understood():
        for problem in problems:
            all_scopes = scopes(problem)
            parts = [
                _in_radians(p) for scope in all_scopes for p in built(problem.statements, scope)
            ]
            found += list(dict.fromkeys(parts)) if len(all_scopes) > 1 else parts
            if all_scopes[0].kinds or any(has_units(side) for p in parts for side in p.args):
                raise Ocr2TexError("unsupported notation: units, or a kind of number")
    return found[0] if len(found) == 1 else sympy.Tuple(*found)


def scopes(problem: Problem) -> list[Scope]:
    """One for each meaning of plus-minus."""
    if problem.wording.refusal:
        raise Ocr2TexError(problem.wording.refusal)
    nodes: list[Node] = []
    pairs: list[tuple[Node, Node | None]] = []

    def collect(row: Row) -> Row:
        nodes.extend(join_functions(row))
        pairs.extend(pair for pair in fenced_nodes(row) if pair[0].cells and pair[1])
        return row

    for row in problem.statements:
        rewritten(row, collect)
    labels = [node.label for node in nodes]
    vectors = has_vectors(pairs)
    counted = any(node.sub and node.sub[0].label == "i" for node in nodes)
    imaginary = any(node.label == "i" and not node.sub for node in nodes) and not counted
    kinds = problem.wording.kinds
    imaginary |= r"\mathbb{C}" in labels or any(kind == "complex" for _, kind in kinds)
    notes = problem.all_notes + ["reading the brackets as binomials, not vectors"] * (
        len(pairs) > 1 and not vectors
    )
    notes += ["taking the upper signs together, and the lower"] * (labels.count(r"\pm") > 1)
    signs = (1, -1) if {r"\pm", r"\mp"} & set(labels) else (1,)
    return [Scope(sign, vectors, imaginary, notes=[*notes], kinds=[*kinds]) for sign in signs]


def built(rows: Sequence[Row], scope: Scope) -> list[Any]:
    """The relations of ``rows``, unevaluated, or the values of those that have no relation sign."""
    found = []
    for row in map(trimmed, rows):
        if is_column(row):
            row = trimmed(column_as_row(row[0]))
        if any(node.label == r"\in" for _, node in outermost(row)):
            found += built(as_relations(row, scope), scope)
            continue
        cuts = [index for index, node in enumerate(row) if node.label in _RELATIONS]
        if any(row[cut].sub or row[cut].sup for cut in cuts):
            raise Ocr2TexError("unsupported notation: writing over or under a relation sign")
        parts = [row[a + 1 : b] for a, b in itertools.pairwise([-1, *cuts, len(row)])]
        sides = [build(_divided(part), scope) for part in parts]
        if any(side.has(sympy.zoo, sympy.nan) for side in sides):
            raise Ocr2TexError("the value is not defined")
        pairs = zip(cuts, itertools.pairwise(sides), strict=True)
        found += [_RELATIONS[row[cut].label](*pair, evaluate=False) for cut, pair in pairs] or sides
    return found


@contextmanager
def understood() -> Iterator[None]:
    try:
        yield
    except Ocr2TexError:
        raise
    except Exception as error:  # SymPy gives up with errors of many kinds.
        reason = (str(error).strip() or type(error).__name__).splitlines()[0][:120]
        raise Ocr2TexError(f"cannot be worked out: {reason}") from error


def _in_radians(part: Any) -> Any:
    if part.is_Relational:
        return part.func(*map(_in_radians, part.args), evaluate=False)
    return with_signs(part.xreplace({DEGREE: sympy.pi / 180}))


def _divided(row: Row) -> Row:
    """Long division as a fraction."""
    if len(row) > 1 and row[-1].label == LONG_DIVISION and not row[-1].sup + row[-1].sub:
        return (Node(FRACTION, above=row[-1].inside, below=row[:-1]),)
    return row
