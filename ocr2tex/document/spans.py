"""From a line's nodes to its spans of text and mathematics, and from lines to running text."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ocr2tex.document.blocks import Passage, Span
from ocr2tex.document.stretches import Stretch, text_of
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import GAP, Node, Row
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.reader.network import KIND, SHIPPED
from ocr2tex.words.lexicon import UNLISTED, Lexicon
from symbol_cnn.networks.folder import NetworkFolder

#: At the end of a formula, these belong to the sentence.
_PUNCTUATION = (*",.;:?", r"\%")
#: No space stands before the first, or after the second.
_CLOSING = re.compile(r"[,.;:!?)\]%\u201d\u2019\u3001\u3002\uff0c\uff1a\uff09]|-\w")
_OPENING = re.compile(r"(?:[(\[\u201e\u00bf\uff08]|(?<!\S)\u201c)$")
_BROKEN = re.compile(r"([^\W\d_]+)[-\u2010\u00ad]$")


def passage_of(line: Stretch, notes: Mapping[str, str]) -> Passage:
    """``notes`` has the page's footnotes: each mark as written, and as the document has it."""
    spans: list[Span] = []
    for span in _spans(line, notes):
        before = spans[-1] if spans else None
        tight = span.kind == "note" or (span.kind == "text" and _CLOSING.match(span.text))
        if before and not tight and not (before.kind == "text" and _OPENING.search(before.text)):
            spans.append(Span(" ", style=span.style if span.style == before.style else ""))
        spans.append(span)
    return Passage(merged(spans), line.source_box, line.line.confidence)


def running_text(lines: Sequence[Passage]) -> tuple[Span, ...]:
    """The lines as one, with their broken words mended."""
    spans: list[Span] = []
    for line in filter(lambda line: line.spans, lines):
        first = line.spans[0]
        last = spans[-1] if spans and spans[-1].kind == first.kind == "text" else None
        if last and (broken := _BROKEN.search(last.text)):
            rest = re.match(r"\w*", first.text)
            if rest and _is_one_word(broken[1], rest[0]):
                spans[-1] = replace(last, text=last.text[:-1])
        elif spans and not (last and _runs_on(last.text[-1:], first.text[:1])):
            spans.append(Span(" ", style=first.style if last and last.style == first.style else ""))
        spans += line.spans
    return merged(spans)


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """With neighbouring texts of one style as one span."""
    found: list[Span] = []
    for span in spans:
        if (
            found
            and (span.kind, span.style) == ("text", found[-1].style)
            and found[-1].kind == "text"
        ):
            span = replace(span, text=found.pop().text + span.text)
        found += [span] * bool(span.text)
    return tuple(found)


def _spans(line: Stretch, notes: Mapping[str, str]) -> Iterator[Span]:
    for kind, group in itertools.groupby(line.row, lambda n: n.label == GAP or is_words(n.label)):
        if not kind:
            yield from _formula(tuple(group))
            continue
        for node in group:
            yield from _words(node, line.style_of(node), notes) if node.label != GAP else ()


def _formula(nodes: Row) -> Iterator[Span]:
    end = len(nodes)
    while end and nodes[end - 1] in [Node(mark, nodes[end - 1].symbol) for mark in _PUNCTUATION]:
        end -= 1
    if end:
        yield Span(write_row(nodes[:end]), "math")
    if end < len(nodes):
        yield Span("".join(map(text_of, nodes[end:])))


def _words(node: Node, style: str, notes: Mapping[str, str]) -> Iterator[Span]:
    text, mark = words_of(node.label), "".join(map(text_of, node.sup)).strip()
    if not node.sub and (not mark or mark in notes):
        yield from (Span(text, style=style), *[Span(notes.get(mark, ""), "note")] * bool(mark))
        return
    *before, last = text.rsplit(" ", 1)
    yield from (Span(part, style=style) for part in before)
    yield Span(write_row((replace(node, label=words_label(last)),)), "math")


def _is_one_word(start: str, end: str) -> bool:
    """A hyphen stays before a capital, and between two words that make no third."""
    if not end[:1].islower() and not (start + end).isupper():
        return False
    start_known, end_known, whole = (
        _lexicon().log_frequency(word) > UNLISTED for word in (start, end, start + end)
    )
    return whole or not (start_known and end_known and min(len(start), len(end)) > 3)


def _runs_on(last: str, first: str) -> bool:
    """After a dash, and in scripts that have no spaces."""
    return "\N{EM DASH}" in (last, first) or all("\u2e80" <= c <= "\uffef" for c in (last, first))


@functools.cache
def _lexicon() -> Lexicon:
    return Lexicon(NetworkFolder.open(SHIPPED, KIND))
