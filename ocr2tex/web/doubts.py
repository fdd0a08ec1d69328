"""Finds a line's doubtful words and symbols in its Markdown, with their alternatives."""

from __future__ import annotations

import re
import string
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from ocr2tex.elements import Alternative, Box, Symbol
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.tree import ENCLOSING, FRACTION, RULE
from ocr2tex.markup.words import is_words

#: A word or a symbol that is less sure than this is worth a look.
DOUBTFUL = 0.8
_FORMULA = re.compile(r"(?<!\\)\$\$?(?:[^$\\]|\\.)+\$\$?")
_IN_FORMULA = re.compile(r"\\math[a-z]+\{\w\}|\\[a-zA-Z]+|\\.|[^\s$]")
_HOLDERS = {FRACTION, RULE, *ENCLOSING}


class _Read(NamedTuple):
    text: str
    confidence: float
    alternatives: Sequence[Alternative]
    box: Box
    is_word: bool


def doubts_of(markdown: str, symbols: Sequence[Symbol]) -> list[dict[str, Any]]:
    """Each has its ``start`` and ``end`` in UTF-16, as a browser counts. What has been corrected
    is no longer in the Markdown, and so is no doubt."""
    read, tokens = list(_read(symbols)), list(_tokens(markdown))
    matcher = SequenceMatcher(None, [own.text for own in read], [t[0] for t in tokens], False)
    doubts = []
    for first, place, count in matcher.get_matching_blocks():
        for own, token in zip(read[first : first + count], tokens[place:], strict=False):
            if own.confidence < DOUBTFUL:
                start, end = (
                    len(markdown[:at].encode("utf-16-le", "replace")) // 2 for at in token.span()
                )
                options = list(_options(own))
                doubts.append(
                    {
                        "start": start,
                        "end": end,
                        "text": own.text,
                        "box": own.box,
                        "options": options,
                    }
                )
    return doubts


def _read(symbols: Sequence[Symbol]) -> Iterator[_Read]:
    for symbol in symbols:
        for word in symbol.words:
            for part in word.text.split():
                others = word.alternatives if part == word.text else ()
                yield _Read(part, word.confidence, others, symbol.box, True)
        if not symbol.words and symbol.label not in _HOLDERS:
            yield _Read(symbol.label, symbol.confidence, symbol.alternatives, symbol.box, False)


def _tokens(markdown: str) -> Iterator[re.Match[str]]:
    words, start = re.compile(r"[^\s*`]+"), 0
    for formula in _FORMULA.finditer(markdown):
        yield from words.finditer(markdown, start, formula.start())
        yield from _IN_FORMULA.finditer(markdown, *formula.span())
        start = formula.end()
    yield from words.finditer(markdown, start)


def _options(own: _Read) -> Iterator[dict[str, Any]]:
    for other in own.alternatives:
        text = other.latex
        if own.is_word:
            yield {
                "text": re.sub(r"[\\`*$]", r"\\\g<0>", text),
                "shown": text,
                "confidence": other.confidence,
            }
        elif text not in _HOLDERS and not is_words(text):
            # A command must not run into the letter after it, nor a letter into the command before.
            spaced = " " * (own.text[0] not in string.ascii_letters and text[0].isalpha()) + text
            spaced += " " * (text[0] == "\\" and text[-1].isalpha())
            yield {
                "text": spaced,
                "shown": CHARACTERS.get(text, text),
                "confidence": other.confidence,
            }
