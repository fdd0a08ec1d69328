"""Groups statements into problems, and builds each as SymPy relations."""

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
from ocr2tex.solving.real_root import with_signs
from ocr2tex.solving.scope import DEGREE, Scope
from ocr2tex.solving.statements import column_as_row, is_column, statements, trimmed
from symbol_cnn.classes import LONG_DIVISION

_RELATIONS = {
    "=": sympy.Eq, "<": sympy.Lt, ">": sympy.Gt, r"\leq": sympy.Le, r"\geq": sympy.Ge,
    r"\neq": sympy.Ne,
}  # fmt: skip


def to_sympy(lines: Sequence[Row]) -> Any:
    """One statement's expression or relation. Several, a chain or a system give a ``Tuple``."""
    if not (rows := statements(lines)):
        raise Ocr2TexError("there is no writing to convert")
    with understood():
        all_scopes = scopes(rows)
        found = [part for scope in all_scopes for part in built(rows, scope)]
        found = [_in_radians(part) for part in found]
        found = list(dict.fromkeys(found)) if len(all_scopes) > 1 else found
    return found[0] if len(found) == 1 else sympy.Tuple(*found)


def is_system(rows: Sequence[Row]) -> bool:
    """Whether all are equations, and they tie several unknowns together."""
    try:
        with understood():
            parts = built(rows, scopes(rows)[0])
    except Ocr2TexError:
        return False
    tied = any(len(part.free_symbols - {DEGREE}) > 1 for part in parts)
    return tied and all(isinstance(part, sympy.Eq) for part in parts)


def scopes(rows: Sequence[Row]) -> list[Scope]:
    """One for each meaning of plus-minus."""
    nodes: list[Node] = []
    pairs: list[tuple[Node, Node | None]] = []

    def collect(row: Row) -> Row:
        nodes.extend(join_functions(row))
        pairs.extend(pair for pair in fenced_nodes(row) if pair[0].cells and pair[1])
        return row

    for row in rows:
        rewritten(row, collect)
    labels = [node.label for node in nodes]
    vectors = has_vectors(pairs)
    counted = any(node.sub and node.sub[0].label == "i" for node in nodes)
    imaginary = any(node.label == "i" and not node.sub for node in nodes) and not counted
    notes = ["reading the brackets as binomials, not vectors"] * (len(pairs) > 1 and not vectors)
    notes += ["taking the upper signs together, and the lower"] * (labels.count(r"\pm") > 1)
    signs = (1, -1) if {r"\pm", r"\mp"} & set(labels) else (1,)
    return [Scope(sign, vectors, imaginary, notes=list(notes)) for sign in signs]


def built(rows: Sequence[Row], scope: Scope) -> list[Any]:
    """The relations of ``rows``, unevaluated, or the values of those that have no relation sign."""
    found = []
    for row in map(trimmed, rows):
        if is_column(row):
            row = trimmed(column_as_row(row[0]))
        if len(row) == 1 and row[0].label == r"\{" and row[0].cells:
            found += built([sum(cells, ()) for cells in row[0].cells], scope)
            continue
        if len(listed := _listed(row)) > 1:
            found += built(listed, scope)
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


def _listed(row: Row) -> list[Row]:
    """Relations with commas between them, as in ``x=1, y=2``."""
    for index, node in enumerate(row[1:-1], 1):
        decimal = row[index - 1].label.isdigit() and row[index + 1].label.isdigit()
        parts = row[:index], row[index + 1 :]
        parting = node.label == ";" or (node.label == "," and not decimal)
        if parting and all(any(n.label in _RELATIONS for n in part) for part in parts):
            return list(parts)
    return [row]


def _divided(row: Row) -> Row:
    """Long division as a fraction."""
    if len(row) > 1 and row[-1].label == LONG_DIVISION and not row[-1].sup + row[-1].sub:
        return (Node(FRACTION, above=row[-1].inside, below=row[:-1]),)
    return row
