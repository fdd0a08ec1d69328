"""The parts of a page that are read apart: its figures, its tables' cells and its columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ocr2tex.elements import Box, Sheet, Table, place_among
from ocr2tex.page.bullets import find_bullets
from ocr2tex.page.columns import Area, column_areas
from ocr2tex.page.figures import cut_figure
from ocr2tex.page.rules import Rules
from ocr2tex.page.spacing import phrases, within
from ocr2tex.page.tables import cell_areas

T = TypeVar("T")
EVERYWHERE = (-np.inf, -np.inf, np.inf, np.inf)


@dataclass(frozen=True)
class Arrangement:
    """``cells`` has each table's, and ``columns`` fill the page, in reading order."""

    figures: Sequence[Box] = ()
    tables: Sequence[Table] = ()
    cells: Sequence[Sequence[Area]] = ()
    columns: Sequence[Area] = (EVERYWHERE,)
    bullets: Sequence[Box] = ()

    @classmethod
    def of(
        cls,
        figures: Sequence[Box],
        tables: Sequence[Table],
        rules: Rules,
        boxes: np.ndarray,
        unit: float,
    ) -> Arrangement:
        """``boxes`` are those of the writing's marks or glyphs."""
        solids = np.array([*figures, *(table.box for table in tables)]).reshape(-1, 4)
        free = np.all([np.ones(len(boxes), bool), *(~within(boxes, box) for box in solids)], 0)
        columns = column_areas(
            np.vstack([phrases(boxes[free], unit), solids], dtype=float), EVERYWHERE, unit
        )
        cells = [list(cell_areas(table, rules, boxes, unit)) for table in tables]
        return cls(figures, tables, cells, columns, find_bullets(rules, unit))

    def sheet(self, pixels: np.ndarray, turns: int) -> Sheet:
        figures = tuple(cut_figure(pixels, box) for box in self.figures)
        size = pixels.shape[1], len(pixels)
        return Sheet(size, turns, figures, tuple(self.tables), tuple(self.bullets))

    def parts(self, boxes: np.ndarray) -> np.ndarray:
        """The number of the part that each box or point is in, or -1 in a figure."""
        areas = [*(cell for cells in self.cells for cell in cells), *self.columns]
        found = np.full(len(boxes), -1)
        for number, area in reversed(list(enumerate(areas))):
            found[within(boxes, area)] = number
        for figure in self.figures:
            found[within(boxes, figure)] = -1
        return found

    def in_order(self, read: Callable[[int], list[T]], box: Callable[[T], Box]) -> list[T]:
        """What ``read`` gives for the number of each part."""
        starts = np.cumsum([0, *map(len, self.cells)]).tolist()
        found = []
        for index, column in enumerate(self.columns):
            own = read(starts[-1] + index)
            for number, table in enumerate(self.tables):
                if within(np.array([table.box]), column)[0]:
                    place = place_among(list(map(box, own)), table.box)
                    own[place:place] = [
                        x for n in range(*starts[number : number + 2]) for x in read(n)
                    ]
            found += own
        return found
