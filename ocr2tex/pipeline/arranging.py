"""Finds a picture's tables, figures and columns, and gives each its own lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.elements import Box, Table, place_among
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import square
from ocr2tex.page.arrangement import Arrangement
from ocr2tex.page.contours import mapped_boxes
from ocr2tex.page.figures import find_figures, is_clean, shaded_areas
from ocr2tex.page.layout import PageLayout, RegionLayout
from ocr2tex.page.lines import LevelLine, find_lines
from ocr2tex.page.rules import Rules, find_rules
from ocr2tex.page.runs import Run
from ocr2tex.page.spacing import around, boxes_of
from ocr2tex.page.tables import find_tables

#: In symbol heights: ink that is less high is one line or one formula, and has no parts.
LOWEST_PAGE = 6
#: In symbol heights: ink in a cell that is less high is one line, whatever the page network says.
ONE_LINE = 2.6
#: Writing of this many times the usual size has strokes as large as a drawing's.
LARGER = 2
#: In symbol heights: the widest cut that a rule leaves in a stroke. Rows stand further apart.
CUT = 0.2


@dataclass(frozen=True)
class RuledInks:
    """Inks without the rules of their ``tables``, and the ``boxes`` of their marks."""

    inks: Sequence[Ink]
    rules: Rules
    tables: Sequence[Table]
    boxes: np.ndarray
    unit: float


def ruled_inks(pixels: np.ndarray, inks: Sequence[Ink]) -> RuledInks | None:
    """None if there is too little writing to arrange."""
    unit = inks[0].unit_in_picture
    if len(inks) == 1 and cv2.boundingRect(inks[0].mask)[3] < LOWEST_PAGE * inks[0].unit:
        return None
    rules = find_rules(pixels, unit, inks[0].light)
    bare = [_without_rules(ink, rules) for ink in inks]
    boxes = [mapped_boxes(boxes_of(m), ink.to_picture) for m, ink in zip(bare, inks, strict=True)]
    tables = find_tables(rules, np.vstack(boxes), unit, pixels.shape[1])
    if tables:
        lines = _table_rules(rules, tables, unit)
        inks = [replace(ink, mask=ink.mask & ~_in_ink(lines, rules, ink)) for ink in inks]
    return RuledInks([ink for ink in inks if ink.mask.any()], rules, tables, np.vstack(boxes), unit)


def arranged(pixels: np.ndarray, ruled: RuledInks, page: PageLayout) -> Arrangement:
    """On a clean page any large stroke may be a drawing. In a photo, the page network says so."""
    rules = ruled.rules
    drawn = np.zeros_like(rules.strokes)
    if clean := len(ruled.boxes) > 0 and is_clean(pixels, rules, ruled.boxes):
        drawn = rules.strokes & ~rules.ruled | shaded_areas(pixels, rules, ruled.boxes, ruled.unit)
    for ink in ruled.inks[1:]:
        if ink.unit_in_picture > LARGER * ruled.unit:
            drawn[_window(mapped_boxes(boxes_of(ink.mask), ink.to_picture), rules)] = 0
    for region in page.regions:
        xs, ys = (_in_picture(region.figures, region.ink) * rules.scale).astype(int).T
        drawn[ys.clip(0, len(drawn) - 1), xs.clip(0, drawn.shape[1] - 1)] = 255
    for table in ruled.tables:
        drawn[_window(np.array([table.box]), rules)] = 0
    figures = find_figures(drawn, rules, ruled.boxes, ruled.unit, clean)
    return Arrangement.of(figures, ruled.tables, rules, ruled.boxes, ruled.unit)


def lines_in_order(page: PageLayout, arrangement: Arrangement) -> list[LevelLine]:
    is_plain = not (arrangement.figures or arrangement.tables or arrangement.columns[1:])
    if is_plain and (len(page.regions) == 1 or page.turns):
        return page.lines
    parted = [_parted(region, arrangement) for region in page.regions]
    cells = sum(map(len, arrangement.cells))

    def lines(part: int) -> list[LevelLine]:
        found: list[LevelLine] = []
        for region, runs in zip(page.regions, parted, strict=True):
            own, earlier = runs.get(part, []), list(map(_box, found))
            new = find_lines(own, region.ink, ONE_LINE * (part < cells)) if own else []
            places = [place_among(earlier, _box(line)) for line in new]
            for count, (place, line) in enumerate(
                zip(np.maximum.accumulate(places), new, strict=True)
            ):
                found.insert(place + count, line)
        return found

    return arrangement.in_order(lines, _box)


def _without_rules(ink: Ink, rules: Rules) -> np.ndarray:
    """Its mask, in which a stroke that crosses a rule stays whole."""
    cut = ink.mask & ~_in_ink(rules.ruled, rules, ink)
    return ink.mask & cv2.morphologyEx(cut, cv2.MORPH_CLOSE, square(CUT * ink.unit))


def _parted(region: RegionLayout, arrangement: Arrangement) -> dict[int, list[Run]]:
    """Each part's share of the runs."""
    found: dict[int, list[Run]] = {}
    for run in region.runs:
        parts = arrangement.parts(_in_picture(run.points, region.ink))
        for part in np.unique(parts).tolist():
            share = parts == part
            own = replace(run, points=run.points[share], marks=round(run.marks * share.mean()))
            found.setdefault(part, []).append(own)
    return found


def _window(boxes: np.ndarray, rules: Rules) -> tuple[slice, slice]:
    """Round all of them, at the scale of ``rules``."""
    left, top, right, bottom = np.rint(around(boxes) * rules.scale).astype(int).clip(0)
    return slice(top, bottom), slice(left, right)


def _in_picture(points: np.ndarray, ink: Ink) -> np.ndarray:
    return points @ ink.to_picture[:, :2].T + ink.to_picture[:, 2]


def _in_ink(mask: np.ndarray, rules: Rules, ink: Ink) -> np.ndarray:
    """A mask at the scale of ``rules``, in the pixels of ``ink``."""
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(mask, ink.to_picture * rules.scale, ink.mask.shape[::-1], flags=flags)


def _table_rules(rules: Rules, tables: Sequence[Table], unit: float) -> np.ndarray:
    """Without the bars and brackets in their cells."""
    lines, width = np.zeros_like(rules.ruled), max(round(unit * rules.scale), 1)
    for table in tables:
        xs, ys = ([round(place * rules.scale) for place in own] for own in (table.xs, table.ys))
        for ends in [((x, ys[0]), (x, ys[-1])) for x in xs] + [
            ((xs[0], y), (xs[-1], y)) for y in ys
        ]:
            cv2.line(lines, *ends, 255, width)
    return lines & rules.ruled


def _box(line: LevelLine) -> Box:
    return Box(*mapped_boxes(np.array([0, 0, *line.mask.shape[::-1]]), line.to_picture)[0].tolist())
