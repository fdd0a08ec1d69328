"""What the three notations of a document share."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ocr2tex.document.blocks import TYPED, Block, Passage, Span
from ocr2tex.markup.fences import stretched
from ocr2tex.markup.grids import in_column
from ocr2tex.markup.labels import is_label
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.latex_writer import write_row, write_rows
from ocr2tex.markup.tree import RULE, Node, Row, walk
from ocr2tex.markup.typed import is_harmless
from ocr2tex.markup.words import words_label

#: Saves a figure's PNG, and gives the path to link it by.
Saver = Callable[[bytes], str]


def figure_name(stem: str, picture: bytes) -> str:
    """Its path from the file of that ``stem``. It needs no escaping in any notation."""
    folder = re.sub(r"[^A-Za-z0-9]+", "-", stem).strip("-") or "page"
    return f"{folder}-figures/{hashlib.sha256(picture).hexdigest()[:12]}.png"


def saver_beside(output: Path) -> Saver:
    def save(picture: bytes) -> str:
        path = output.parent / (name := figure_name(output.stem, picture))
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(picture)
        return name

    return save


def joined(blocks: Iterable[Block]) -> list[Block]:
    """With each paragraph that a page's end has cut in one piece, before that page's footnotes."""
    found: list[Block] = []
    for block in blocks:
        earlier = [i for i, own in enumerate(found) if own.kind not in ("footnote", "figure")]
        if block.continues and earlier and found[earlier[-1]].kind in ("paragraph", "item"):
            start = found[earlier[-1]]
            found[earlier[-1]] = replace(start, lines=start.lines + block.lines)
        else:
            found.append(block)
    return found


def row_of(span: Span) -> Row:
    """A formula's tree. LaTeX that is not ours stays text, so a stored document runs no command."""
    rows = in_column(read_latex(span.text, styled=True, fonts=True))
    nodes = [node for row in rows for node in walk(row) if node.symbol >= 0]
    if len(rows) > 1 or not all(is_label(node.label) or node.label == RULE for node in nodes):
        return (Node(words_label(span.text)),)
    return rows[0] if rows else ()


def latex_row(span: Span) -> Row:
    """For the LaTeX writer, which writes the label of one node as it is."""
    return (Node(span.text),) if span.style == TYPED and is_harmless(span.text) else row_of(span)


def is_aligned(lines: Sequence[Passage]) -> bool:
    return any(len(line.spans) > 1 for line in lines)


def display_latex(lines: Sequence[Passage], stretch: bool) -> str:
    """Without their tags."""
    if len(lines) == 1:
        row = sum(map(latex_row, lines[0].spans), ())
        return write_row(stretched(row) if stretch else row)
    name = "aligned" if is_aligned(lines) else "gathered"
    body = write_rows([cells_of(line, stretch) for line in lines])
    return rf"\begin{{{name}}} {body} \end{{{name}}}"


def cells_of(line: Passage, stretch: bool) -> list[Row]:
    return [stretched(latex_row(span)) if stretch else latex_row(span) for span in line.spans]


def is_one_formula(blocks: Sequence[Block]) -> bool:
    """Then its LaTeX is written as ``Result.latex`` has it."""
    return [block.kind for block in blocks] == ["display"] and not is_aligned(blocks[0].lines)


def plain(lines: Sequence[Passage]) -> list[str]:
    return ["".join(span.text for span in line.spans) for line in lines]


def around(text: str, start: str, end: str) -> str:
    """With spaces at the ends of ``text`` left outside."""
    core = text.strip()
    return text.replace(core, start + core + end, 1) if core else text
