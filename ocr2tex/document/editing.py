"""Puts a user's corrections into a page's blocks.

A correction belongs to a place on the page, so it outlasts reading that page again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ocr2tex.document.blocks import Block, Passage, Span
from ocr2tex.document.typed_lines import Typed, typed_lines, typed_spans
from ocr2tex.elements import Box, place_among

#: A line is the one that was corrected if this share of it lies in the correction's box.
COVERED = 0.5


class Edit(NamedTuple):
    """The Markdown that stands for the writing in ``box``. If it is empty, nothing does."""

    box: Box
    markdown: str


def passages_of(block: Block) -> list[Passage]:
    return [*block.lines, *(cell for row in block.rows for cell in row if cell.spans)]


def edit_of(passage: Passage, edits: Sequence[Edit]) -> Edit | None:
    """The one that was made on this very line, or else the last that covers it."""
    exact = [edit for edit in edits if edit.box == passage.box]
    covering = [edit for edit in edits if _share(passage.box, edit.box) > COVERED]
    return next(reversed(exact or covering), None)


def with_places(blocks: Sequence[Block], edits: Sequence[Edit]) -> list[Block]:
    """The blocks, with one line for each edit that now has several or none.

    Those two are the cases in which reading the page again has cut its lines otherwise.
    """
    read = [passage for block in blocks for passage in passages_of(block)]
    own_boxes, seen, found = {passage.box for passage in read}, set[Edit](), list[Block]()

    def kept(lines: Sequence[Passage]) -> Iterator[Passage]:
        for line in lines:
            edit = edit_of(line, edits)
            # A tall line can cover its neighbour, which is then still a line of its own.
            if not edit or (edit.box != line.box and edit.box in own_boxes):
                yield line
            elif edit not in seen:
                seen.add(edit)
                yield replace(line, box=edit.box)

    for block in blocks:
        cells = [
            [next(kept([c] * bool(c.spans)), replace(c, spans=())) for c in row]
            for row in block.rows
        ]
        block = replace(block, lines=tuple(kept(block.lines)), rows=tuple(map(tuple, cells)))
        found += [block] * bool(block.lines or block.rows or block.kind == "figure")
    for edit in (edit for edit in edits if edit not in seen and edit.markdown):
        alone = Block("paragraph", edit.box, 1.0, (Passage((Span("?"),), edit.box, 1.0),))
        found.insert(place_among([block.box for block in found], edit.box), alone)
    return found


def edited(blocks: Sequence[Block], edits: Sequence[Edit]) -> list[Block]:
    """Of blocks that have ``with_places``. A line that gets another mark starts another block."""
    texts = {edit.box: edit.markdown for edit in edits}
    return [own for block in blocks for own in _edited(block, texts)]


def _edited(block: Block, texts: dict[Box, str]) -> list[Block]:
    def respelled(line: Passage) -> Passage:
        if line.box not in texts or not line.spans:
            return line
        text = " ".join(texts[line.box].split("\n"))
        spans = (Span(text, style="code"),) if block.kind == "code" else typed_spans(text)
        return replace(line, spans=spans, confidence=1.0)

    if block.kind in ("table", "code", "figure"):
        rows = tuple(tuple(map(respelled, row)) for row in block.rows)
        return [replace(block, lines=tuple(map(respelled, block.lines)), rows=rows)]
    found: list[Block] = []
    for index, line in enumerate(block.lines):
        if line.box not in texts:
            is_display = block.kind == "display"
            kind = block.kind if is_display or not index else ""
            _add(found, block, Typed(kind, (), block.level, block.marker), line)
            continue
        for number, typed in enumerate(typed_lines(texts[line.box])):
            if number and not typed.kind:
                typed = typed._replace(kind="paragraph")
            _add(found, block, typed, Passage(typed.spans, line.box, 1.0, typed.tag))
    return found


def _add(found: list[Block], origin: Block, typed: Typed, line: Passage) -> None:
    last = found[-1].kind if found else ""
    if last and (typed.kind == last == "display" or (not typed.kind and last != "display")):
        found[-1] = replace(found[-1], lines=(*found[-1].lines, line))
        return
    kind = typed.kind or ("footnote" if origin.kind == "footnote" else "paragraph")
    depth = 0 if origin.kind == "heading" else origin.level
    levels = {"heading": typed.level, "item": depth if origin.kind == "item" else depth + 1}
    level = levels.get(kind, depth - (origin.kind == "item" and not found))
    marker = origin.marker if kind == "footnote" else typed.marker
    continues = origin.continues and not found and kind == "paragraph"
    found.append(
        replace(origin, kind=kind, lines=(line,), level=level, marker=marker, continues=continues)
    )


def _share(box: Box, other: Box) -> float:
    width = min(box.right, other.right) - max(box.left, other.left)
    height = min(box.bottom, other.bottom) - max(box.top, other.top)
    return max(width, 0) * max(height, 0) / max((box.right - box.left) * (box.bottom - box.top), 1)
