"""Puts lines into the cells of ruled tables, and finds tables that have no rules."""

from __future__ import annotations

import bisect
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ocr2tex.document.blocks import Passage, Span
from ocr2tex.document.markers import LABEL, without_tag
from ocr2tex.document.spans import passage_of, running_text
from ocr2tex.document.stretches import Stretch
from ocr2tex.elements import Box, Table, box_around
from symbol_cnn.classes import RELATIONS

#: In ems: the clear space between two columns, the most between rows, and the widest cell.
COLUMN_SPACE, ROW_SPACE, WIDEST_CELL = 0.9, 1.5, 16
#: Fewer rows line up by chance.
FEWEST_ROWS = 3
Cells = list[list[list[Stretch]]]


def holds(table: Table, line: Stretch) -> bool:
    x, y = _middle(line.box)
    return table.xs[0] < x < table.xs[-1] and table.ys[0] < y < table.ys[-1]


def ruled_cells(table: Table, lines: Sequence[Stretch]) -> Cells:
    cells: Cells = [[[] for _ in table.xs[1:]] for _ in table.ys[1:]]
    for line in lines:
        x, y = _middle(line.box)
        cells[bisect.bisect(table.ys, y) - 1][bisect.bisect(table.xs, x) - 1].append(line)
    return [row for row in cells if any(row)]


def unruled_cells(lines: Sequence[Stretch]) -> Cells:
    """Of the table that ``lines`` start with, if they do: a row of cells for each of its lines."""
    rows: list[list[Stretch]] = []
    for line in lines:
        pieces = line.pieces(COLUMN_SPACE * line.em)
        near = not rows or -line.em < line.box.top - rows[-1][0].box.bottom < ROW_SPACE * line.em
        if not near or not _are_cells(line, pieces) or not _line_up([*rows, pieces]):
            break
        rows.append(pieces)
    # Mathematics alone in rows and columns is a matrix that has lost its brackets, or a sum.
    if len(rows) < FEWEST_ROWS or not (lines[0].typed or any(cell.words for cell in rows[0])):
        return []
    return [[[cell] for cell in row] for row in rows]


def cell_passages(cells: Cells, notes: Mapping[str, str]) -> tuple[tuple[Passage, ...], ...]:
    """An empty cell has the box of its row."""

    def passage(cell: Sequence[Stretch], row: Box) -> Passage:
        parts = [passage_of(line, notes) for line in cell]
        box = box_around(part.box for part in parts) if parts else row
        confidence = min((part.confidence for part in parts), default=1.0)
        return Passage(tuple(map(_as_number, running_text(parts))), box, confidence)

    boxes = [box_around(line.source_box for cell in row for line in cell) for row in cells]
    return tuple(tuple(passage(c, box) for c in row) for row, box in zip(cells, boxes, strict=True))


def _as_number(span: Span) -> Span:
    return replace(span, kind="text") if re.fullmatch(r"[\d.,]+", span.text) else span


def _are_cells(line: Stretch, pieces: Sequence[Stretch]) -> bool:
    """Not if they are a list item, a numbered equation, or equations side by side."""
    if len(pieces) < 2:
        return False
    related = sum(any(node.label in RELATIONS for node in piece.row) for piece in pieces)
    widest = max(piece.box.right - piece.box.left for piece in pieces)
    labelled = (
        LABEL.fullmatch(pieces[0].text.split()[0]) or len(pieces[0].text) == 1 == len(pieces) - 1
    )
    short = widest < WIDEST_CELL * line.em and related < len(pieces) / 2
    return short and not labelled and not without_tag(line)[1]


def _line_up(rows: Sequence[Sequence[Stretch]]) -> bool:
    if len(rows[-1]) != len(rows[0]):
        return False
    columns = [box_around(cell.box for cell in column) for column in zip(*rows, strict=True)]
    spaces = [after.left - before.right for before, after in itertools.pairwise(columns)]
    return min(spaces) > COLUMN_SPACE * rows[0][0].em


def _middle(box: Box) -> tuple[float, float]:
    return (box.left + box.right) / 2, (box.top + box.bottom) / 2
