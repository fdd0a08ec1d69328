"""Cuts a line as it is set out into items: labels, words, mathematics, and what parts them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.tree import FRACTION, GAP, Node, Row
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.solving.statements import (
    LETTERS,
    STATING,
    has_relation,
    letters_of,
    outermost,
    text_of,
    unboxed,
)
from ocr2tex.solving.vocabulary import NAMED_FUNCTIONS, UNITS
from symbol_cnn.classes import OPERATORS, RELATIONS

SIGNS = {*OPERATORS, *RELATIONS, r"\cdot", "/"}
_ARROWS = (r"\Rightarrow", r"\Leftrightarrow", r"\therefore", r"\because")
_ROMAN = "[ivx]{1,4}|[IVX]{1,4}"
_LABEL = re.compile(
    rf"(\\ldots|\.\.+)*(\((\d+(\.\d+)?[a-z]?|[a-zA-Z]|{_ROMAN}|\*+)\)|\[\d+\]|\\textcircled\{{\d\}})"
    rf"|(\d+|[a-z]|{_ROMAN})\)|(\d+|{_ROMAN})[.:]|Q\d+[.:)]?"
)
#: With no gap after it, a label must be one that no formula starts with.
_TIGHT_LABEL = re.compile(
    rf"I+:|(\d+|[a-z]|{_ROMAN})\)|\\textcircled\{{\d\}}|\((\d|[a-h]|{_ROMAN})\)(?=\d|[a-z]|\\frac|\\sqrt)"
)


class Kind(Enum):
    LABEL = auto()
    WORD = auto()
    MATH = auto()
    #: A comma, or the next row of a brace: what follows belongs with what came before.
    COMMA = auto()
    GAP = auto()
    COLON = auto()
    ARROW = auto()


class Item(NamedTuple):
    kind: Kind
    text: str = ""
    row: Row = ()


def items_of(line: Row) -> list[Item]:
    items: list[Item] = []
    for item in _cut(_single_words(unboxed(line))):
        after_word = (
            Kind.WORD in [before.kind for before in items if before.kind is not Kind.GAP][-1:]
        )
        items += _within(item, after_word=after_word)
    return items


def _single_words(line: Row) -> Row:
    """A node for each word. Numbers and signs among the words are mathematics."""
    nodes: list[Node] = []
    for node in line:
        if not is_words(node.label):
            nodes.append(node)
            continue
        for token in _tokens(words_of(node.label)):
            is_word = _LABEL.fullmatch(token) or token[0].isalpha()
            nodes.append(Node(words_label(token) if is_word else token.replace("%", r"\%")))
        nodes[-1:] = [replace(last, sub=node.sub, sup=node.sup) for last in nodes[-1:]]
    return tuple(nodes)


def _tokens(text: str) -> Iterator[str]:
    for number, chunk in enumerate(text.split()):
        is_label = _LABEL.fullmatch(chunk) and (number == 0 or chunk[0] == "(")
        yield from [chunk] if is_label else re.findall(r"[^\W\d_]+(?:[-'][a-z]+)?|\S", chunk)


def _cut(line: Row) -> Iterator[Item]:
    """At words, gaps, arrows and a brace of statements."""
    part: list[Node] = []
    for index, node in enumerate(line):
        after = line[index + 1].label if index + 1 < len(line) else ""
        if is_words(node.label) and (inline := _as_mathematics(node, part, after)):
            part.append(inline)
            continue
        open_ended = part and (part[-1].label in SIGNS - {":"} or after in SIGNS - {"-", *_ARROWS})
        is_brace = node.label == r"\{" and node.cells and after != r"\}" and not has_relation(part)
        if node.label == GAP and open_ended and not _LABEL.fullmatch(text_of(part)):
            continue
        if not (is_words(node.label) or node.label in (GAP, *_ARROWS) or is_brace):
            part.append(node)
            continue
        yield from [Item(Kind.MATH, row=tuple(part))] * bool(part)
        part = []
        if is_brace:
            yield from _braced(node)
        elif is_words(node.label):
            word = words_of(node.label)
            yield Item(Kind.LABEL if _LABEL.fullmatch(word) else Kind.WORD, word)
        else:
            yield Item(Kind.GAP if node.label == GAP else Kind.ARROW)
    yield from [Item(Kind.MATH, row=tuple(part))] * bool(part)


def _as_mathematics(node: Node, before: Sequence[Node], after: str) -> Node | None:
    """A word that is part of a formula: a unit, a function, "mod", or "of" after a share."""
    word, last = words_of(node.label), before[-1].label if before else ""
    after_number = last.isdigit() or last in (FRACTION, ")", "/") or is_words(last)
    followed = bool(after) and not is_words(after)
    if word == "of" and last in (r"\%", FRACTION) and followed:
        return Node(r"\times")
    if "\\" + word in FUNCTIONS and followed and not (word in UNITS and after_number):
        return replace(node, label="\\" + word)
    named = word in NAMED_FUNCTIONS and followed
    if named or (word in UNITS and after_number) or (word == "mod" and before):
        return node
    is_letter = word in LETTERS and (word not in ("a", "A", "I") or not is_words(after))
    return replace(node, label=word) if is_letter else None


def _braced(brace: Node) -> Iterator[Item]:
    for number, cells in enumerate(brace.cells):
        row: Row = ()
        for cell in cells:  # A cell after a whole statement is its number or its condition.
            row += (Node(GAP), *cell) if has_relation(row) else cell
        yield from [Item(Kind.COMMA)] * bool(number)
        for item in _cut(_single_words(row)):
            yield Item(Kind.COMMA) if item.kind is Kind.GAP else item


def _within(item: Item, *, after_word: bool = False) -> Iterator[Item]:
    """A stretch of mathematics may still hold a label, and several statements."""
    row = item.row
    if item.kind is not Kind.MATH:
        yield item
    elif all(node.label in (r"\ldots", ".", "?") for node in row):  # Leaders, and a sentence's end.
        return
    elif _LABEL.fullmatch(text_of(row)):
        yield Item(Kind.LABEL, text_of(row))
    elif parted := _parted(row, after_word):
        for part in parted:
            yield from _within(part)
    else:
        yield item


def _parted(row: Row, after_word: bool) -> list[Item]:
    def around(start: int, between: Kind, end: int) -> list[Item]:
        return [Item(Kind.MATH, row=row[:start]), Item(between), Item(Kind.MATH, row=row[end:])]

    marks = {",": Kind.COMMA, ";": Kind.COMMA, ":": Kind.COLON}
    if row[0].label in marks:
        return around(0, marks[row[0].label], 1)
    if row[-1].label in marks:
        return around(len(row) - 1, marks[row[-1].label], len(row))
    if label := _TIGHT_LABEL.match(text_of(row)):
        end = next(end for end in range(len(row) + 1) if text_of(row[:end]) == label[0])
        return [Item(Kind.LABEL, label[0]), Item(Kind.MATH, row=row[end:])]
    outer = dict(outermost(row))
    start = max([index + 1 for index in outer], default=0)
    if (
        row[start:]
        and (row[start].label, row[-1].label) == ("(", ")")
        and has_relation(row[start + 1 : -1])
    ):
        return [*around(start, Kind.COMMA, len(row))[:2], Item(Kind.MATH, row=row[start + 1 : -1])]
    if (place := _parting(row, outer, after_word)) is not None:
        return around(place, marks[row[place].label], place + 1)
    return []


def _parting(row: Row, outer: dict[int, Node], after_word: bool) -> int | None:
    """The place of a comma or colon between two statements, or after the unknown that is asked for.

    A comma between digits may be a decimal one. It parts statements only if it is the one that can,
    and both have letters in them.
    """
    doubtful = []
    for place, node in outer.items():
        before, after = row[:place], row[place + 1 :]
        if node.label == ":" and re.fullmatch(r"[a-zA-Z](,[a-zA-Z])*|\\[a-z]+", text_of(before)):
            if has_relation(after) and (after_word or letters_of(before) <= letters_of(after)):
                return place
        elif node.label in (",", ";") and has_relation(before) and has_relation(after):
            if not (node.label == "," and before[-1].label.isdigit() and after[0].label.isdigit()):
                return place
            if letters_of(before) and letters_of(after) and not before[-1].sup + before[-1].sub:
                doubtful.append(place)
            elif before[-1].sup + before[-1].sub:
                return place
    if not doubtful:
        return None
    sign = next(p for p, node in outer.items() if p > doubtful[0] and node.label in STATING)
    return doubtful[0] if not [place for place in doubtful[1:] if place < sign] else None
