"""Tells a row's words from its mathematics, by their fonts and by what they stand next to."""

from __future__ import annotations

import itertools
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ocr2tex.document.markers import BULLETS, LABEL
from ocr2tex.inputs.pdf_text import Glyph
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.pdf.fonts import is_mathematical, is_slanted, style_of
from ocr2tex.pdf.rows import SCRIPT, size_of

#: In ems: more room than this between two glyphs is a space, and than the second a wide gap.
SPACE, WIDE = 0.15, 0.9
#: In ems: a glyph this far off its row's baseline is a script, or part of a fraction or matrix.
#: For a small one, half of it will do.
OFF_BASELINE = 0.1
#: Among formulas, so many upright letters together are a word, and so many slanted ones.
SHORTEST_WORD, SHORTEST_SLANTED_WORD = 3, 4
_SIGN = re.compile(r"[-+=<>/|\u00b1\u00d7\u00f7\u2190-\u22ff]")
_NOTE_MARK = re.compile(r"\d{1,3}|[*\u2217\u2020\u2021]{1,3}")


@dataclass(frozen=True)
class Token:
    """Glyphs with no space between them, that are "words", "math", a "plain" number or sign that
    may be either, or the "mark" of a footnote. ``room`` is the space before it, in ems."""

    glyphs: Sequence[Glyph]
    kind: str
    room: float

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)


def tokens_of(row: Sequence[Glyph]) -> list[Token]:
    """None of them is "plain"."""
    em = size_of(row)
    full = [g.baseline for g in row if g.size >= SCRIPT * em and g.text] or [row[0].baseline]
    baseline = statistics.mode(map(round, full))
    letters = [g for g in row if g.text.isalpha() and not is_mathematical(g)]
    slanted = len(letters) > 8 and sum(map(is_slanted, letters)) > len(letters) / 2

    def is_off(glyph: Glyph) -> bool:
        least = OFF_BASELINE * em / (2 if glyph.size < SCRIPT * em else 1)
        return abs(glyph.baseline - baseline) > least and not (glyph.text and glyph.text in BULLETS)

    tokens = [
        replace(token, room=token.room if index else room)
        for glyphs, room in _between_spaces(row, em)
        for index, token in enumerate(
            _classified(glyphs, list(map(is_off, glyphs)), baseline, slanted)
        )
    ]
    first = tokens[0]
    labelled = LABEL.fullmatch(first.text) and not any(map(is_mathematical, first.glyphs))
    if len(tokens) > 1 and (labelled or (first.text and first.text in BULLETS)):
        tokens[0] = replace(first, kind="words")
    return _settled(tokens)


def _between_spaces(row: Sequence[Glyph], em: float) -> Iterator[tuple[list[Glyph], float]]:
    glyphs, room, reach = list[Glyph](), 0.0, row[0].start
    for glyph in row:
        if (gap := (glyph.start - reach) / em) > SPACE and glyphs:
            yield glyphs, room
            glyphs, room = [], gap
        glyphs.append(glyph)
        reach = max(reach, glyph.end)
    yield glyphs, room


def _classified(
    glyphs: Sequence[Glyph], off: Sequence[bool], baseline: float, in_italics: bool
) -> Iterator[Token]:
    """``off`` marks the glyphs that stand off the baseline."""
    runs = [
        list(group) for _, group in itertools.groupby(zip(glyphs, off, strict=True), lambda p: p[1])
    ]
    parts = [Token([glyph for glyph, _ in run], "words", 0) for run in runs]
    if not any(map(is_mathematical, glyphs)):
        raised = [run[0][1] and run[0][0].baseline < baseline for run in runs]
        marks = [
            up and bool(_NOTE_MARK.fullmatch(p.text)) for up, p in zip(raised, parts, strict=True)
        ]
        if len(parts) == 2 and marks[0] != marks[1] and not _is_variable(parts[marks[0]].glyphs):
            yield from (
                replace(p, kind="mark") if m else p for p, m in zip(parts, marks, strict=True)
            )
            return
        letters = [glyph for glyph in glyphs if glyph.text.isalpha()]
        applied = re.search(r"\w\(", parts[0].text) and letters and all(map(is_slanted, letters))
        short = _is_variable(letters) and not (in_italics and letters[0].text in "aAIàyeo")
        if not any(off) and not short and not (applied and len(letters) < 5):
            named = "\\" + parts[0].text.split("(")[0] in FUNCTIONS
            wordy = (letters and not named) or "code" in style_of(glyphs[0].font)
            yield Token(glyphs, "words" if wordy or "_" in parts[0].text else "plain", 0)
            return
    yield from _around_words(glyphs, off)


def _is_variable(letters: Sequence[Glyph]) -> bool:
    """One slanted Latin or Greek letter."""
    if len(letters) != 1 or not re.fullmatch("[a-zA-Z\u0391-\u03c9]", letters[0].text):
        return False
    return "italic" in style_of(letters[0].font)


def _around_words(glyphs: Sequence[Glyph], off: Sequence[bool]) -> Iterator[Token]:
    """Mathematics, and any words that it is written up against, as in "n-th" and "(low-x)"."""
    shape = "".join(
        "m" if own or is_mathematical(g) else _shape(g) for g, own in zip(glyphs, off, strict=True)
    )
    pattern = (
        rf"q*(?:u{{{SHORTEST_WORD},}}|i{{{SHORTEST_SLANTED_WORD},}})(?![ui(])-?q*|-[ui]{{2,}}q*|q+"
    )
    start = 0
    for found in re.finditer(pattern, shape):
        word = Token(glyphs[found.start() : found.end()], "words", 0)
        scripted = found.end() < len(off) and off[found.end()]
        if "\\" + word.text not in FUNCTIONS and not scripted:
            yield from [Token(glyphs[start : found.start()], "math", 0)] * (found.start() > start)
            yield word
            start = found.end()
    yield from [Token(glyphs[start:], "math", 0)] * (start < len(glyphs))


def _shape(glyph: Glyph) -> str:
    """u and i are upright and italic letters, and q is what no formula has."""
    if glyph.text.isalpha():
        return "q" if glyph.text > "\u03ff" else "i" if "italic" in style_of(glyph.font) else "u"
    foreign = re.match('["_\u2014\u2018-\u201f\u00ab\u00bb\u3000-\uffef]', glyph.text)
    return "q" if foreign else glyph.text if glyph.text in "-(" else "."


def _settled(tokens: list[Token]) -> list[Token]:
    """Numbers, signs and names of functions go with a formula that calls for them."""
    start = 0
    for is_prose, group in itertools.groupby(list(tokens), lambda t: t.kind in ("words", "mark")):
        own = list(group)
        formula = any(token.kind == "math" for token in own) or any("=" in t.text for t in own)
        for index, token in enumerate(own if not is_prose else ()):
            if token.kind == "plain":
                near = [t.text for t in own[max(index - 1, 0) : index + 2]]
                signed = any(_SIGN.match(text) or _SIGN.match(text[-1:]) for text in near)
                inner = 0 < index < len(own) - 1 or len(own) == len(tokens)
                called = signed or inner or (token.text[0].isalpha() and index < len(own) - 1)
                tokens[start + index] = replace(
                    token, kind="math" if formula and called else "words"
                )
        start += len(own)
    return tokens
