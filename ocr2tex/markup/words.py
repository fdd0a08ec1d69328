"""Runs of words as labels: ``\\text{…}``, with every character that LaTeX acts on escaped."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ocr2tex.markup.tree import Row

_NAMED = {
    "\\": "backslash", "^": "asciicircum", "~": "asciitilde", "<": "less", ">": "greater",
    "|": "bar", "$": "dollar", "`": "quoteleft",
}  # fmt: skip
_ESCAPES = {c: rf"\text{name}{{}}" for c, name in _NAMED.items()} | {c: "\\" + c for c in "#%&_{}"}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()} | {r"\$": "$"}
_ESCAPE = re.compile("|".join(map(re.escape, _UNESCAPES)))
_ESCAPING = str.maketrans(_ESCAPES)
_START = r"\text{"


def words_label(text: str) -> str:
    """The label of ``text``, on one line and with single spaces."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    return _START + escaped(" ".join(text.split())) + "}"


def is_words(label: str) -> bool:
    return label.startswith(_START)


def has_prose(lines: Sequence[Row]) -> bool:
    """Whether words stand in any of the lines, outside the formulas."""
    return any(is_words(n.label) and not (n.sub or n.sup) for line in lines for n in line)


def words_of(label: str) -> str:
    """The plain text of a label from ``words_label``."""
    return unescaped(label[len(_START) : -1])


def escaped(text: str) -> str:
    return text.translate(_ESCAPING)


def unescaped(latex: str) -> str:
    return _ESCAPE.sub(lambda match: _UNESCAPES[match[0]], latex)
