"""Takes bullets and labels off the start of a line, and equation numbers off its end."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ocr2tex.document.blocks import BULLET
from ocr2tex.document.stretches import Stretch, text_of
from ocr2tex.elements import Box
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.tree import GAP
from ocr2tex.markup.words import is_words, words_of
from symbol_cnn.classes import OPERATORS, RELATIONS

_COUNT = r"(?:\d{1,3}|[a-z]|[A-H]|[ivx]{1,4}|[IVX]{1,4})"
LABEL = re.compile(rf"\({_COUNT}\)|{_COUNT}\)|{_COUNT}\.|[\u2460-\u2468]")
BULLETS = "•∙◦‣·⋅∘●○■□▪▫▶▸►❒❑❖➢✓★"
#: These start an item only before words, or among other items, as they are also signs.
_DASHES = "-*.\N{EN DASH}\N{EM DASH}"
_TAG = re.compile(r"\(\s*((?:[A-Z]\.?)?\d{1,3}(?:\.\d{1,3})*[a-z]?|\*{1,3})\s*\)")
#: In ems: the space that sets a marker off from a formula, and the one that will do among items.
CLEAR_SPACE, LIKELY_SPACE = 0.5, 0.2
#: In ems: the space before an equation number, and how far the markers of one list differ in place.
TAG_SPACE, SAME_PLACE = 0.9, 1.0
#: In ems: the most space after a dot that is a bullet.
DOT_SPACE = 1.8


def with_markers(lines: Sequence[Stretch], dots: Sequence[Box]) -> list[tuple[str, Stretch]]:
    """Each line's marker, or "", and the rest of it."""
    found = [_dotted(line, dots) or _marker(line) for line in lines]
    marked = [(line, own[0]) for line, own in zip(lines, found, strict=True) if own]

    def in_list(line: Stretch, marker: str) -> bool:
        return any(
            _follow(marker, own) and abs(other.box.left - line.box.left) < SAME_PLACE * line.em
            for other, own in marked
            if other is not line
        )

    return [
        (own[0], own[1]) if own and (own[2] or in_list(line, own[0])) else ("", line)
        for line, own in zip(lines, found, strict=True)
    ]


def without_tag(line: Stretch) -> tuple[Stretch, str]:
    """A formula without its number, and that number without its brackets."""
    *pieces, last = line.pieces(TAG_SPACE * line.em)
    if pieces and (tag := _TAG.fullmatch(last.text.replace(CHARACTERS[r"\cdot"], "."))):
        rest = line.cut(0, len(line.row) - len(last.row))
        if rest.row[-1].label not in (*RELATIONS, *OPERATORS):
            return rest, tag[1]
    return line, ""


def _dotted(line: Stretch, dots: Sequence[Box]) -> tuple[str, Stretch, bool] | None:
    """As ``_marker``, for a bullet that was dropped, or read as some round symbol."""
    for dot in dots:
        own = line.box_of(line.row[:1])
        is_read = max(abs(a - b) for a, b in zip(own, dot, strict=True)) < line.em / 8
        if (rest := line.cut(1) if is_read else line).row:
            start = rest.box_of(rest.row[:3])
            level = start.top < dot.top and dot.bottom < start.bottom
            if level and 0 <= start.left - dot.right < DOT_SPACE * line.em:
                return BULLET, rest, bool(rest.words) or line.typed
    return None


def _marker(line: Stretch) -> tuple[str, Stretch, bool] | None:
    """What may be a marker, the rest of the line, and whether it surely is one."""
    if is_words(line.row[0].label):
        first = words_of(line.row[0].label).split()[0]
        bullet = first[0] in BULLETS or (
            first[0] in _DASHES and (len(first) == 1 or not line.typed)
        )
        rest = line.without_start(1 if bullet else len(first))
        if rest.row and (bullet or LABEL.fullmatch(first)) and not line.row[0].sup:
            return BULLET if bullet else first, rest, not re.fullmatch(r"[j-zA-Z]\.|i\.", first)
    # A label may be read as symbols, or its number as a word and its point as a symbol.
    for count in range(1 + is_words(line.row[0].label), min(len(line.row), 7)):
        text = "".join(text_of(node).strip() for node in line.row[:count])
        text = text[:1] + text[1:].replace(CHARACTERS[r"\cdot"], ".")
        bullet, rest = count == 1 and text in BULLETS + _DASHES, line.cut(count)
        if (
            not (bullet or LABEL.fullmatch(text))
            or not rest.row
            or line.row[count - 1].label == GAP
        ):
            continue
        space = (rest.box.left - line.box_of(line.row[:count]).right) / line.em
        if is_words(rest.row[0].label):
            return BULLET if bullet else text, rest, True
        # A sign that goes on from the line above is no bullet, and "(3) + x" has no label.
        signed = (text in "-*" and not line.words) or rest.row[0].label in ("+", "=", r"\times")
        if space > LIKELY_SPACE and not signed:
            factor = text[-1] == "." and (text[0].isalpha() or line.row[count - 1].label != ".")
            sure = space > CLEAR_SPACE * (1 + (factor or text[0] == "("))
            return BULLET if bullet else text, rest, sure
    return None


def _follow(one: str, other: str) -> bool:
    """Whether they are bullets, or labels of one form that count on by one."""
    if BULLET in (one, other) or re.sub(r"\w+", "", one) != re.sub(r"\w+", "", other):
        return one == other
    counts = [marker.strip("().") for marker in (one, other)]
    if all(map(str.isdecimal, counts)):
        return abs(int(counts[0]) - int(counts[1])) == 1
    roman = all(re.fullmatch("[ivxIVX]+", count) for count in counts) and one != other
    return roman or (len("".join(counts)) == 2 and abs(ord(counts[0]) - ord(counts[1])) == 1)
