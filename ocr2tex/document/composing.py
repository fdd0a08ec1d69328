"""Groups the lines of one page after another into blocks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ocr2tex.document.blocks import Block, Passage, Span
from ocr2tex.document.displays import display_lines, is_display
from ocr2tex.document.furniture import without_furniture
from ocr2tex.document.markers import BULLETS, with_markers
from ocr2tex.document.paragraphs import INDENT, Flow, continues
from ocr2tex.document.spans import passage_of
from ocr2tex.document.stretches import Stretch, body_em, stretches_of
from ocr2tex.document.tables import Cells, cell_passages, holds, ruled_cells, unruled_cells
from ocr2tex.elements import NOTE_STYLE, Box, Line, Sheet, box_around, place_among

#: In ems: lines of code, of a heading or of a display are no further apart than this.
TOGETHER = 1.3
#: In ems: in print, two displays are further apart than this, and the rows of one are not.
DISPLAYS_APART = 0.95
#: LaTeX nests lists no deeper.
DEEPEST_LIST = 4


@dataclass
class _Group:
    """A block to be. ``left`` is where its first line starts, and ``whole`` is an item's first line
    in the source, both with the marker."""

    kind: str
    lines: list[Stretch]
    left: int
    marker: str = ""
    level: int = 0
    cells: Cells = field(default_factory=list)
    whole: Box | None = None


class Composer:
    """Remembers of earlier pages what the next one needs: their running heads, the marks of their
    footnotes, and a paragraph that was left open."""

    def __init__(self) -> None:
        self._edges, self._marks = set[str](), dict[str, int]()
        self._open: Stretch | None = None

    @property
    def is_open(self) -> bool:
        """Whether the next page may continue the last paragraph."""
        return self._open is not None

    def blocks(self, lines: Sequence[Line], sheet: Sheet) -> tuple[Block, ...]:
        written = stretches_of(lines, sheet)
        em, height = body_em(written), sheet.size[1 - sheet.turns % 2]
        written = without_furniture(written, height, em, self._edges) if height else written
        flow = Flow(written, em)
        groups = _nested(_grouped(written, sheet, flow), em)
        notes = {g.marker: self._unique(g.marker) for g in groups if g.kind == "footnote"}
        blocks = [_block(group, notes) for group in groups]
        body = [group for group in groups if group.kind != "footnote"]
        if self._open and body and body[0] is groups[0] and body[0].kind == "paragraph":
            blocks[0] = replace(blocks[0], continues=continues(self._open, body[0].lines[0]))
        last = body[-1].lines if body and body[-1].kind in ("paragraph", "item") else []
        self._open = last[-1] if len(last) > 1 and flow.is_open(last[-1], "word") else None
        for figure in sheet.figures:
            place = place_among([block.box for block in blocks], figure.box)
            blocks.insert(place, Block("figure", figure.box, 1.0, picture=figure.picture))
        return tuple(blocks)

    def _unique(self, mark: str) -> str:
        """Some books count their footnotes anew on each page."""
        self._marks[mark] = count = self._marks.get(mark, 0) + 1
        return mark if count == 1 else f"{mark}-{count}"


def _grouped(lines: Sequence[Stretch], sheet: Sheet, flow: Flow) -> Iterator[_Group]:
    tables = [next((t for t in sheet.tables if holds(t, line)), None) for line in lines]
    markers, group, index = with_markers(lines, sheet.bullets), None, 0
    while index < len(lines):
        line, table, cells = lines[index], tables[index], Cells()
        if table and table in tables[:index]:
            index += 1
            continue
        if table:
            cells = ruled_cells(
                table, [o for o, t in zip(lines, tables, strict=True) if t == table]
            )
        elif not line.is_all("code") and (cells := unruled_cells(lines[index:])):
            index += len(cells) - 1
        new = _Group("table", [line], line.box.left, cells=cells)
        new = new if cells else _start(line, *markers[index], flow)
        if group and _is_reference(group, new, line, flow):
            new = _start(line, "", line, flow)
        if group and _joins(group, new, flow):
            group.lines.append(line)
        else:
            yield from [group] if group else []
            group = new
        index += 1
    yield from [group] if group else []


def _start(line: Stretch, marker: str, rest: Stretch, flow: Flow) -> _Group:
    """The block that a line would be on its own."""
    left = line.box.left
    if line.is_all("code"):
        return _Group("code", [line], left)
    if line.style_of(line.row[0]) == NOTE_STYLE and line.cut(1).row:
        return _Group("footnote", [line.cut(1)], left, line.cut(0, 1).text)
    if level := flow.heading_level(line):
        return _Group("heading", [line], left, level=level)
    if marker:
        # A dot that is in no line stands before it.
        return _Group(
            "item", [rest], left - round(line.em) * (rest is line), marker, whole=line.source_box
        )
    return _Group("display" if is_display(line, flow) else "paragraph", [line], left)


def _is_reference(group: _Group, new: _Group, line: Stretch, flow: Flow) -> bool:
    """Whether a line starts with "(2)", "3." or a dash only as the sentence before ran into it."""
    before = group.lines[-1]
    if (
        (group.kind, new.kind) != ("paragraph", "item")
        or line.text[0] in BULLETS
        or new.lines[0] is line
    ):
        return False
    full = flow.is_open(before, line.text.split()[0])
    return before.text[-1].isalpha() and full and flow.runs_on(before, line, False)


def _joins(group: _Group, new: _Group, flow: Flow) -> bool:
    before, line = group.lines[-1], new.lines[0]
    space = (line.box.top - before.box.bottom) / line.em
    if group.kind == new.kind == "display":
        apart = DISPLAYS_APART if line.typed else TOGETHER
        return not flow.has_prose or -TOGETHER < space < apart
    if group.kind == new.kind == "code":
        return -1 < space < 2 * TOGETHER
    if group.kind == new.kind == "heading":
        return -1 < space < TOGETHER / 2 and flow.is_one_heading(before, line)
    if group.kind in ("paragraph", "item", "footnote") and new.kind in ("paragraph", "display"):
        has_words = any(own.words for own in group.lines)
        hanging = bool(group.marker) and len(group.lines) == 1
        return has_words and flow.runs_on(before, line, hanging)
    return False


def _nested(groups: Iterator[_Group], em: float) -> list[_Group]:
    """Gives each its level. What is indented under a list item belongs to it."""
    found, lefts = list(groups), list[int]()
    for group in found:
        if group.kind in ("heading", "footnote", "table"):
            lefts = []
            continue
        lefts = [
            left for left in lefts if group.left - left > (1.5 if group.marker else 1) * INDENT * em
        ]
        lefts = [*lefts[: DEEPEST_LIST - 1], group.left] if group.kind == "item" else lefts
        group.level = len(lefts)
    return found


def _block(group: _Group, notes: Mapping[str, str]) -> Block:
    rows, lines = cell_passages(group.cells, notes), tuple[Passage, ...]()
    if group.kind == "display":
        lines = display_lines(group.lines)
    elif group.kind == "code":
        lines = _code_lines(group.lines)
    elif not rows:
        lines = tuple(passage_of(line, notes) for line in group.lines)
    parts = [*lines, *(cell for row in rows for cell in row)]
    box, confidence = box_around(p.box for p in parts), math.prod(p.confidence for p in parts)
    if group.whole:  # So that the line's picture has its label, as its Markdown has.
        lines = (replace(lines[0], box=group.whole), *lines[1:])
        box = box_around([box, group.whole])
    marker = notes[group.marker] if group.kind == "footnote" else group.marker
    return Block(group.kind, box, confidence, lines, rows, group.level, marker)


def _code_lines(lines: Sequence[Stretch]) -> tuple[Passage, ...]:
    """Each piece stands in the column that its place gives."""
    longest = max((piece for line in lines for piece in line.pieces(0)), key=lambda p: len(p.text))
    pitch = max((longest.box.right - longest.box.left) / max(len(longest.text) - 0.2, 1), 1)
    start, passages = min(line.box.left for line in lines), []
    for line in lines:
        text = ""
        for piece in line.pieces(0):
            text = (text + " " * bool(text)).ljust(
                round((piece.box.left - start) / pitch)
            ) + piece.text
        passages.append(Passage((Span(text, style="code"),), line.source_box, line.line.confidence))
    return tuple(passages)
