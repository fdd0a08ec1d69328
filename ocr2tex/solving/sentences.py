"""Gathers a line's items into sentences: statements that are tied together, and their words."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Node, Row, walk
from ocr2tex.solving.items import SIGNS, Item, Kind
from ocr2tex.solving.statements import LETTERS, has_relation, letters_of, text_of, trimmed
from ocr2tex.solving.vocabulary import (
    CONSEQUENCES,
    FILLERS,
    JOINERS,
    KNOWN,
    NUMBER_KINDS,
    UNSUPPORTED,
    VERBS,
)

#: After one of these, lone letters are the unknowns that are asked for.
_ASKING = {"for", "of", "and", *VERBS}


@dataclass
class Wording:
    """What words say of a problem: the unknowns ``asked`` for, and the ``kinds`` of number that
    count, each for one letter or with "" for all. ``ignored`` words were not understood, and with a
    ``refusal`` they may well change the problem."""

    asked: list[Node] = field(default_factory=list)
    kinds: list[tuple[str, str]] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    refusal: str | None = None

    def __add__(self, other: Wording) -> Wording:
        asked, refusal = other.asked or self.asked, self.refusal or other.refusal
        return Wording(asked, self.kinds + other.kinds, self.ignored + other.ignored, refusal)


@dataclass
class Sentence:
    """``label`` is the one before it. It may have a ``verb``, be ``joined`` to the sentence before
    by its first word, or be a ``step`` from that."""

    statements: list[Row] = field(default_factory=list)
    wording: Wording = field(default_factory=Wording)
    label: str = ""
    verb: bool = False
    joined: bool = False
    step: bool = False


def sentences_of(items: Sequence[Item]) -> Iterator[Sentence]:
    """Those of one line. Commas and joining words tie statements, and all else parts them."""
    prose = any(item.kind is Kind.WORD for item in items)
    sentence, tied = Sentence(), True
    for index, item in enumerate(items):
        word = item.text.lower() if item.kind is Kind.WORD else ""
        is_step = item.kind is Kind.ARROW or word in CONSEQUENCES
        is_statement = item.kind is Kind.MATH and (not prose or _asks_something(item.row))
        # "If x = 3 then find 2x" is one problem, and "solve this and solve that" are two.
        is_asked = bool(sentence.statements) and (word in VERBS or is_step) and sentence.verb
        is_follow_up = is_step and not _has_verb(items[index:])
        starts = item.kind is Kind.LABEL and _has_more(items[index + 1 :])
        if sentence.statements and (
            is_asked or is_follow_up or starts or (is_statement and not tied)
        ):
            yield sentence
            sentence = Sentence()
        if is_statement:
            sentence.statements.append(_as_meant(trimmed(item.row), sentence, items, index))
            tied = False
        elif starts:
            sentence.label = item.text
        elif item.kind is Kind.MATH:
            _take_fragment(sentence.wording, items, index)
        elif word:
            _take_word(sentence.wording, items, index)
        sentence.verb |= word in VERBS
        sentence.step |= is_follow_up
        sentence.joined |= index == 0 and word in JOINERS
        tied |= item.kind in (Kind.COMMA, Kind.COLON) or word in JOINERS | VERBS | UNSUPPORTED
    yield sentence


def _as_meant(row: Row, sentence: Sentence, items: Sequence[Item], index: int) -> Row:
    """In "sin x = 0 on [0, 2]", the interval is where the one letter lies."""
    is_interval = re.fullmatch(r"[(\[].+[,;].+[)\]]", text_of(row)) and not has_relation(row)
    named = [n for own in sentence.statements for n in walk(own) if n.label in letters_of(own)]
    if not is_interval or not JOINERS.intersection(_words_before(items, index)):
        return row
    letters = [Node(label) for label in dict.fromkeys(node.label for node in named)]
    return (*letters[:1] * (len(letters) == 1), Node(r"\in"), *row)


def _has_verb(items: Sequence[Item]) -> bool:
    return any(item.kind is Kind.WORD and item.text.lower() in VERBS for item in items)


def _has_more(items: Sequence[Item]) -> bool:
    """Whether a label starts something. One before a comma or the end numbers an equation."""
    rest = [item.kind for item in items if item.kind not in (Kind.GAP, Kind.COLON)]
    words = [item.text.lower() for item in items if item.kind is Kind.WORD]
    return rest[:1] == [Kind.MATH] or (rest[:1] == [Kind.WORD] and words[0] != "and")


def _asks_something(row: Row) -> bool:
    """Within a sentence, a lone letter or number asks nothing."""
    row = trimmed(row)
    plain = all(
        node.label in LETTERS or node.label.isdigit() or node.label in ",.?:" for node in row
    )
    is_term = len(row) > 1 and letters_of(row) and not any(node.label == "," for node in row)
    return not plain or any(node.sup for node in row) or bool(is_term)


def _take_fragment(wording: Wording, items: Sequence[Item], index: int) -> None:
    """Lone letters may be asked for. A lone number may matter, and is no word that we know."""
    row, before = trimmed(items[index].row), _words_before(items, index)
    letters = [node for node in row if node.label in LETTERS]
    if any(node.label.isdigit() for node in row):
        if not re.fullmatch("exercise|problem|question|example|eq", "".join(before[-1:])):
            wording.ignored.append(write_row(row))
    elif before[-2:] == ["terms", "of"]:
        return
    elif before[-1:] and before[-1] in _ASKING | NUMBER_KINDS.keys():
        is_listed = before[-1] != "and" or wording.asked
        wording.asked += letters if is_listed and _has_verb(items[:index]) else []


def _take_word(wording: Wording, items: Sequence[Item], index: int) -> None:
    text, word = items[index].text, items[index].text.lower()
    before, after = (
        items[index - 1] if index else Item(Kind.GAP),
        [*items, Item(Kind.GAP)][index + 1],
    )
    if word in NUMBER_KINDS:
        wording.kinds.append((_subject(items, index), NUMBER_KINDS[word]))
    elif word in UNSUPPORTED or (word not in KNOWN and _acts_on_something(before, after)):
        wording.refusal = f'unsupported wording: "{text}" may change the problem'
    elif word not in KNOWN:
        wording.ignored.append(text)


def _acts_on_something(before: Item, after: Item) -> bool:
    """As in "the slope of", "sgn x = 1" or "3 apples + 2". The last word of a phrase does not."""
    if after.kind is Kind.WORD:
        return after.text.lower() == "of"
    loose_end = before.kind is Kind.MATH and before.row[-1].label in SIGNS
    return loose_end or (after.kind is Kind.MATH and before.kind is not Kind.WORD)


def _words_before(items: Sequence[Item], index: int) -> list[str]:
    words = list[str]()
    while (index := index - 1) >= 0 and items[index].kind in (Kind.WORD, Kind.GAP):
        words[:0] = [items[index].text.lower()] * (items[index].kind is Kind.WORD)
    return words


def _subject(items: Sequence[Item], index: int) -> str:
    """The letter in "positive x" or "x is positive". In "x and y are positive" it is all."""
    following = next((item.row for item in items[index:] if item.kind is not Kind.WORD), ())
    if len(following := trimmed(following)) == 1 and following[0].label in LETTERS:
        return write_row(following)
    before = _words_before(items, index)
    subject = items[max(index - len(before) - 1, 0)].row
    is_said_of_one = "is" in before and set(before) <= FILLERS | NUMBER_KINDS.keys()
    return (
        write_row(subject)
        if is_said_of_one and len(subject) == 1 and not has_relation(subject)
        else ""
    )
