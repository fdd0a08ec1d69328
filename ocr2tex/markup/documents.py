"""Whole pages as Markdown, LaTeX and Typst: prose with inline and displayed mathematics."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ocr2tex.markup.latex_writer import write_latex, write_row, write_rows
from ocr2tex.markup.plain_text import markdown_text, typst_text
from ocr2tex.markup.tree import FRACTION, GAP, Node, Row, walk
from ocr2tex.markup.typst import write_typst
from ocr2tex.markup.words import escaped, is_words, words_of

TEX_START = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\begin{document}\n"
TEX_END = "\\end{document}\n"
#: pdfLaTeX stops at a letter that it has no font for. This makes it print a question mark, while
#: the file keeps the letter for an engine that can do better.
_ANY_SCRIPT = (
    r"\makeatletter\def\UTFviii@undefined@err#1{?}"
    r"\def\TextSymbolUnavailable#1{?}\makeatother"
    "\n"
)
#: In lines of text: a display up to this height fits on any page, and need not be breakable.
TALLEST_UNBROKEN = 20


class _Notation(NamedTuple):
    """``line_start`` finds where a backslash keeps a line from starting a list or heading."""

    prose: Callable[[str], str]
    inline: Callable[[Row], str]
    display: Callable[[Row], str]
    line_start: str


def has_prose(lines: Sequence[Row]) -> bool:
    return any(map(_is_prose, itertools.chain(*lines)))


def markdown_page(lines: Sequence[Row], paragraphs: Collection[int] = ()) -> str:
    """``paragraphs`` has the lines that start one."""
    if not has_prose(lines):
        return markdown_display(write_latex(lines))
    return _page(lines, paragraphs, _MARKDOWN)


def tex_page(lines: Sequence[Row], paragraphs: Collection[int] = ()) -> str:
    """What stands between ``TEX_START`` and ``TEX_END``."""
    if has_prose(lines):
        body = _page(lines, paragraphs, _TEX) + "\n\n"
    elif len(lines) > 1 and sum(map(_height, lines)) > TALLEST_UNBROKEN:
        rows = " \\\\\n".join(write_rows([[line]]) for line in lines)
        body = f"\\allowdisplaybreaks\n\\begin{{gather*}}\n{rows}\n\\end{{gather*}}\n"
    else:
        body = tex_display(write_latex(lines))
    return body if body.isascii() else _ANY_SCRIPT + body


def typst_page(lines: Sequence[Row], paragraphs: Collection[int] = ()) -> str:
    """Markup, for a page with or without prose."""
    return _page(lines, paragraphs, _TYPST) if has_prose(lines) else f"$ {write_typst(lines)} $"


def tex_display(latex: str) -> str:
    # A document with nothing in it gives no PDF.
    return f"\\[\n{latex}\n\\]\n" if latex else "\\mbox{}\n"


def markdown_display(latex: str) -> str:
    return f"$$\n{_no_html(latex)}\n$$" if latex else ""


def _no_html(latex: str) -> str:
    """A renderer that knows no mathematics would take ``i<j`` for the start of a tag."""
    return re.sub(r"<(?=[a-zA-Z/!?])", "< ", latex).replace("](", "] (")


def _is_prose(node: Node) -> bool:
    return is_words(node.label) and not (node.sub or node.sup)


def _height(row: Row) -> int:
    return 1 + max((len(node.cells) + (node.label == FRACTION) for node in walk(row)), default=0)


def _page(lines: Sequence[Row], paragraphs: Collection[int], notation: _Notation) -> str:
    blocks: list[list[str]] = [[]]
    for index, line in enumerate(lines):
        if not has_prose([line]):
            blocks += [[notation.display(line)], []]
            continue
        blocks += [[]] * (index in paragraphs)
        text = re.sub(notation.line_start, r"\g<0>\\", "".join(_parts(line, notation)).strip())
        blocks[-1] = [*blocks[-1], text]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _parts(line: Row, notation: _Notation) -> Iterator[str]:
    for kind, group in itertools.groupby(line, lambda n: GAP if n.label == GAP else _is_prose(n)):
        nodes = tuple(group)
        if kind is True:
            text = " ".join(words_of(node.label) for node in nodes)
            yield " " * (text[0] not in ",.;:!?)") + notation.prose(text)
        elif kind is False:
            # The punctuation after a formula belongs to the sentence.
            end = len(nodes)
            while end and nodes[end - 1] in [Node(mark, nodes[end - 1].symbol) for mark in ",.;:?"]:
                end -= 1
            yield " " + notation.inline(nodes[:end]) if end else ""
            yield "".join(node.label for node in nodes[end:])


_MARKDOWN = _Notation(
    markdown_text,
    lambda row: f"${_no_html(write_row(row))}$",
    lambda row: markdown_display(write_row(row)),
    r"^(?=[-+=])|^\d+(?=[.)])",
)
_TEX = _Notation(
    escaped,
    lambda row: f"${write_row(row)}$",
    lambda row: tex_display(write_row(row)).strip(),
    "(?!)",
)
_TYPST = _Notation(
    typst_text,
    lambda row: f"${write_typst([row])}$",
    lambda row: f"$ {write_typst([row])} $",
    r"^(?=[-+=])|^\d+(?=\.)",
)
