"""Rewrites a line's words: in a script that we do not read, as headings are, or as rarer ones."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import replace

from ocr2tex.markup.tree import Node, Row, rewritten
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.reader.alphabet import STOPS
from ocr2tex.words.terms import TERMS


def _between(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


def _as_in_text(commonest_first: str) -> str:
    """Each letter about as often as in real words, where those that look like ours abound."""
    return "".join(letter * (60 // rank) for rank, letter in enumerate(commonest_first, 5))


#: The letters of each script, and how often it is drawn.
SCRIPTS = {
    _as_in_text("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъ"): 10,
    _as_in_text("αοιετνσηρυπκμλςίόάέωδγήχύθώφβξζψ"): 3,
    _between(0x4E00, 0x9FA5): 5, _between(0x5D0, 0x5EA): 1, _between(0x627, 0x63A): 1.5,
    _between(0x915, 0x939): 1, _between(0x3041, 0x3093): 1, _between(0xAC00, 0xD7A3): 1,
}  # fmt: skip
#: From this code point on, a character is a syllable or a word.
WIDE = 0x3000
_FIGURES = ("${}", "{}%", "{}.5%", "${}.50", "({})", "[{}]", "{},000", "{}-12", "#{}", "{} kg")
_TERMS = sorted(TERMS)
#: Print joins an f to the narrow letter after it, so such words differ by very little ink.
_LIGATED = "iff if off of diff cutoff payoff stiff offset differ defer suffix fit flat fill".split()
#: The shares of words that become a term, and one of those.
TERM_SHARE, LIGATED_SHARE = 0.2, 0.15


def in_other_script(lines: Sequence[Row], rng: random.Random) -> tuple[Row, ...]:
    """With random letters for its words' letters. Their punctuation stays."""
    script = rng.choices(list(SCRIPTS), list(SCRIPTS.values()))[0]
    first = ord(script[0])

    def word(text: str) -> str:
        count = len(text) // 3 + 1 if first > WIDE else max(len(text), 3)
        letters = "".join(rng.choices(script, k=count)) + text[len(text.rstrip(STOPS)) :]
        return letters.capitalize() if text[0].isupper() else letters

    joint = "" if WIDE < first < 0xAC00 else " "
    return _reworded(lines, lambda words: joint.join(map(word, words)))


def as_headline(lines: Sequence[Row], rng: random.Random) -> tuple[Row, ...]:
    """In capitals, in title case, or with numbers among the words."""

    def with_number(word: str) -> str:
        return rng.choice(_FIGURES).format(rng.randint(1, 99)) if rng.random() < 0.25 else word

    change = rng.choice((str.upper, str.capitalize, with_number))
    return _reworded(lines, lambda words: " ".join(map(change, words)))


def with_rare_words(lines: Sequence[Row], rng: random.Random) -> tuple[Row, ...]:
    """With words that the sentence does not foretell, so that only their ink can."""
    shares = TERM_SHARE, LIGATED_SHARE, 1 - TERM_SHARE - LIGATED_SHARE

    def other(word: str) -> str:
        return rng.choice(rng.choices((_TERMS, _LIGATED, [word]), shares)[0])

    return _reworded(lines, lambda words: " ".join(map(other, words)))


def _reworded(lines: Sequence[Row], change: Callable[[list[str]], str]) -> tuple[Row, ...]:
    def own(node: Node) -> Node:
        words = words_of(node.label).split() if is_words(node.label) else []
        return replace(node, label=words_label(change(words))) if words else node

    return tuple(rewritten(line, lambda row: tuple(map(own, row))) for line in lines)
