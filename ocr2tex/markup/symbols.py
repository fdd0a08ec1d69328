"""From a result's symbols back to their tree."""

from __future__ import annotations

from collections.abc import Sequence

from ocr2tex.elements import Symbol
from ocr2tex.markup.tree import Relation, Row, from_edges


def tree_of(symbols: Sequence[Symbol]) -> tuple[Row, ...]:
    return from_edges([symbol.label for symbol in symbols], edges_of(symbols))


def edges_of(symbols: Sequence[Symbol]) -> list[tuple[int, int]]:
    return [(-1 if s.parent is None else s.parent, Relation[s.relation.upper()]) for s in symbols]
