"""Turns a row of glyphs into a line of the result."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ocr2tex.elements import NOTE_STYLE, Box, Line, Symbol, Word, box_around
from ocr2tex.inputs.pdf_text import Glyph
from ocr2tex.layout.network import RELATION_NAMES
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import GAP, Node, Row, numbered, rewritten, to_edges, walk
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.pdf.fonts import style_of
from ocr2tex.pdf.formulas import Formula
from ocr2tex.pdf.rows import size_of
from ocr2tex.pdf.tokens import WIDE, Token, tokens_of
from symbol_cnn.classes import BOX

#: In ems: a frame is no further than this from the formula that it holds.
FRAME_ROOM = 1.0
#: In ems: in code, more room than this is more than one space.
TWO_SPACES = 0.8


def line_of(
    glyphs: Sequence[Glyph], frames: Sequence[Box], parse: Callable[[Sequence[Glyph]], Formula]
) -> Line:
    """A formula that has one of the ``frames`` round it is boxed."""
    #: The box, confidence and style of each symbol.
    facts, row, confidence = list[tuple[Box, float, str]](), list[Node](), 1.0

    def node(label: str, box: Box, sure: float = 1.0, style: str = "") -> Node:
        facts.append((box, sure, style))
        return Node(label, len(facts) - 1)

    for run in _runs(tokens_of(glyphs)):
        own = [glyph for token in run for glyph in token.glyphs]
        box = box_around(glyph.box for glyph in own)
        if run[0].room > WIDE and row:
            left = min(max(known.right for known, _, _ in facts), box.left - 1)
            row.append(node(GAP, box._replace(left=left, right=box.left)))
        if run[0].kind == "math":
            formula, start = parse(own), len(facts)
            facts += [(part, formula.confidence, "") for part in formula.boxes]
            row += rewritten(formula.row, lambda r, s=start: _shifted(r, s))  # type: ignore[misc]
            confidence *= formula.confidence
        elif run[0].kind == "mark" and row and is_words(row[-1].label):
            row[-1] = replace(row[-1], sup=(node(words_label(run[0].text), box),))
        else:
            style = NOTE_STYLE if run[0].kind == "mark" and not row else _style(run[0])
            row.append(node(words_label(_text(run)), box, style=style))
    em, box = size_of(glyphs), box_around(glyph.box for glyph in glyphs)
    frame = next((f for f in frames if all(0 <= d < FRAME_ROOM * em for d in _room(box, f))), None)
    if frame and not is_words(row[0].label):
        row = [replace(node(BOX, frame), inside=tuple(row))]
    return _line(tuple(row), facts, confidence, em)


def _runs(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """Each formula, and each run of words in one style, up to a wide gap outside any bracket."""
    run, reach = [tokens[0]], 0
    for before, token in itertools.pairwise(tokens):
        reach = _tall_depth(before, reach)
        same = token.kind == before.kind != "mark" and (
            token.kind == "math" or _style(token) == _style(before)
        )
        wide = token.room > (TWO_SPACES if _style(token) == "code" else WIDE)
        if not (reach or (same and not wide)):
            yield run
            run = []
        run.append(token)
    yield run


def _tall_depth(token: Token, depth: int) -> int:
    """Odd within a pair of tall brackets, and after one that is never closed."""
    for glyph in token.glyphs:
        width, height = glyph.box.right - glyph.box.left, glyph.box.bottom - glyph.box.top
        fence = height > 1.1 * glyph.size and height > 3.2 * width and glyph.text != "\u222b"
        depth = (depth + fence) % 2
    return depth


def _style(token: Token) -> str:
    letters = [glyph for glyph in token.glyphs if glyph.text.isalnum()] or token.glyphs
    return Counter(style_of(glyph.font) for glyph in letters).most_common(1)[0][0]


def _text(run: Sequence[Token]) -> str:
    return "".join(" " * (token.room > 0) + token.text for token in run)


def _shifted(row: Row, start: int) -> Row:
    return tuple(replace(node, symbol=node.symbol + start) for node in row)


def _room(box: Box, frame: Box) -> tuple[int, ...]:
    return (
        box.left - frame.left,
        box.top - frame.top,
        frame.right - box.right,
        frame.bottom - box.bottom,
    )


def _line(row: Row, facts: Sequence[tuple[Box, float, str]], confidence: float, em: float) -> Line:
    symbols = []
    for own, label, (parent, relation) in zip(walk(row), *to_edges(numbered([row])), strict=True):
        box, sure, style = facts[own.symbol]
        words = (
            tuple(Word(text, 1.0) for text in words_of(label).split()) if is_words(label) else ()
        )
        hung = None if parent < 0 else parent, RELATION_NAMES[relation]
        symbols.append(Symbol(label, box, sure, (), *hung, words, style))
    box = box_around(symbol.box for symbol in symbols)
    return Line(write_latex([row]), box, confidence, tuple(symbols), size=round(em, 1))
