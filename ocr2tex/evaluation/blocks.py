"""Measures for documents: whether their Markdown has the right blocks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ocr2tex.evaluation.metrics import edit_distance
from ocr2tex.evaluation.pages import content_of

#: A block is right if no more than this share of its tokens is wrong.
TOLERANCE = 0.03
_TYPED = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014\u2212", "''\"\"---")
#: In the order in which they are tried, each at the start of a line.
_BLOCKS = re.compile(
    r"^ *(?:```.*\n(?P<code>(?s:.*?))```|\$\$(?P<display>(?s:.*?))\$\$|!\[.*|[-|]+$"
    r"|#+ (?P<heading>.*)|(?P<row>\|.*)|(?:[-*+] |(?=\d+[.)] ))(?P<item>.*)|(?P<paragraph>\S.*))",
    re.MULTILINE,
)


class DocumentScores(NamedTuple):
    """``blocks`` is their F1, and ``exact`` the number of documents with no difference."""

    exact: int
    blocks: float
    token_error: float


def score_documents(truths: Sequence[str], answers: Sequence[str]) -> DocumentScores:
    """Of Markdown that has each paragraph on one line. Emphasis and pictures do not count."""
    exact = matched = count = errors = length = 0
    for truth, answer in zip(truths, answers, strict=True):
        wanted, found = list(_blocks(truth)), list(_blocks(answer))
        true_tokens, found_tokens = (
            [t for _, own in side for t in own] for side in (wanted, found)
        )
        errors, length = (
            errors + edit_distance(true_tokens, found_tokens),
            length + len(true_tokens),
        )
        exact, count = exact + (wanted == found), count + len(wanted) + len(found)
        for kind, tokens in wanted:
            near = (b for b in found if b[0] == kind and _is_near(tokens, b[1]))
            if twin := next(near, None):
                found.remove(twin)
                matched += 2
    return DocumentScores(exact, matched / max(count, 1), errors / max(length, 1))


def _is_near(true: list[str], found: list[str]) -> bool:
    most = TOLERANCE * len(true)
    return abs(len(true) - len(found)) <= most and edit_distance(true, found) <= most


def _blocks(markdown: str) -> Iterator[tuple[str, list[str]]]:
    """Each row of a table or of a display is one."""
    text = re.sub(r"\\tag\{(.*?)\}", r"(\1)", unicodedata.normalize("NFKC", markdown))
    for found in _BLOCKS.finditer(text.translate(_TYPED)):
        if kind := found.lastgroup:
            for part in _rows(found[kind]) if kind == "display" else [found[kind]]:
                unmarked = re.sub(r"((?<!\\)\$[^$]*\$|\\.)|[*_`|]", lambda m: m[1] or "", part)
                if tokens := content_of("." + unmarked)[1][1:]:
                    yield kind, tokens


def _rows(latex: str) -> list[str]:
    latex = re.sub(r"\\(?:begin|end)\{(?:aligned|gathered)\}", "", latex)
    marked = re.sub(r"(?s)(\\begin.*?\\end)|\\\\", lambda m: m[1] or "\0", latex)
    return [f"${row}$" for row in marked.split("\0")]
