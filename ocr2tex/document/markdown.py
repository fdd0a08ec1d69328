"""Writes blocks as Markdown that means the same on GitHub, in Obsidian and in pandoc."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ocr2tex.document.blocks import BULLET, Block, Passage, Span
from ocr2tex.document.spans import running_text
from ocr2tex.document.writing import Saver, around, display_latex, is_one_formula, latex_row, plain
from ocr2tex.markup.commonmark import commonmark_safe, own_line
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.plain_text import markdown_text, one_line
from ocr2tex.markup.words import words_label, words_of

_EMPHASIS = {"bold": "**", "italic": "*", "bold italic": "***"}
#: Where a backslash keeps a line from starting a list, also one of pandoc's lettered ones.
_LINE_START = re.compile(r"^(?=[-+=:])|^\(?(?:\d+|[a-zA-Z]|[ivxIVX]+)(?=[.)](?: |$))")


def write_markdown(blocks: Sequence[Block], save: Saver | None = None) -> str:
    """Without ``save``, a figure is only marked."""
    #: For each item that is open: its marker, and the indent of what it holds.
    text, items, last_mark = "", list[tuple[str, str]](), ""
    for block in blocks:
        depth = 0 if block.kind == "heading" else block.level - (block.kind == "item")
        sibling, items = items[depth:][:1], items[:depth]
        indent, mark = items[-1][1] if items else "", ""
        if block.kind == "item":
            mark = _list_mark(block.marker, sibling[0][0] if sibling else "")
            items.append((block.marker if mark else "", indent + " " * len(mark)))
        if body := "\n".join(_lines(block, mark, save, not is_one_formula(blocks))):
            same_list = mark and mark[-2] == last_mark[-2:-1] and sibling
            text += ("\n" if same_list else "\n\n") * bool(text)
            text += "\n".join(indent + line if line else "" for line in body.split("\n"))
        last_mark = mark
    return text


def markdown_display(latex: str, tag: str = "") -> str:
    number = commonmark_safe(words_label(tag)).replace(r"\text", r" \tag", 1) if tag else ""
    return f"$$\n{own_line(commonmark_safe(latex))}{number}\n$$" if latex else ""


def inline_markdown(spans: Sequence[Span], *, in_table: bool = False) -> str:
    parts = [_span(span, in_table) for span in spans]
    for index, part in enumerate(parts[1:]):
        # Pandoc takes no dollar sign before a digit for the end of a formula.
        if spans[index].kind == "math" and (part[:1].isalnum() or part[:1] == "$"):
            parts[index] += " "
    return "".join(parts).strip()


def _list_mark(marker: str, before: str) -> str:
    """Empty for a label that Markdown lacks, or that it would number anew."""
    if marker == BULLET:
        return "- "
    own, last = (re.fullmatch(r"([0-9]{1,9})([.)])", text) for text in (marker, before))
    return marker + " " if own and (not last or int(own[1]) == int(last[1]) + 1) else ""


def _lines(block: Block, mark: str, save: Saver | None, stretch: bool) -> Iterator[str]:
    if block.kind == "figure":
        yield f"![Figure]({save(block.picture) if save and block.picture else ''})"
    elif block.kind == "table":
        yield from _table(block.rows)
    elif block.kind == "code":
        lines = list(map(one_line, plain(block.lines)))
        fence = _backticks("".join(lines), 3)
        yield from (fence, *lines, fence)
    elif block.kind == "display":
        # An aligned environment takes no tags.
        tagged = any(line.tag for line in block.lines)
        groups = [(line,) for line in block.lines] if tagged else [block.lines]
        displays = (markdown_display(display_latex(g, stretch), g[0].tag) for g in groups if g)
        yield "\n\n".join(filter(None, displays))
    else:
        yield _prose(block, mark)


def _prose(block: Block, mark: str) -> str:
    spans = running_text(block.lines)
    if block.kind == "heading":
        unmarked = [Span(s.text, s.kind, s.style * (s.style == "code")) for s in spans]
        return "#" * max(block.level, 1) + " " + inline_markdown(unmarked)
    label = markdown_text(block.marker) + " " if block.kind == "item" and not mark else ""
    text = _LINE_START.sub(r"\g<0>\\", label + inline_markdown(spans), 1)
    return f"{_note(block.marker)}: {text}" if block.kind == "footnote" else mark + text


def _table(rows: Sequence[Sequence[Passage]]) -> Iterator[str]:
    for index, row in enumerate(rows):
        yield "| " + " | ".join(inline_markdown(cell.spans, in_table=True) for cell in row) + " |"
        yield from ["|" + "---|" * len(row)] * (index == 0)


def _span(span: Span, in_table: bool) -> str:
    if span.kind == "note":
        return _note(span.text)
    if span.kind == "math":
        latex = commonmark_safe(write_row(latex_row(span)), in_table=in_table)
        return f"${latex}$" if latex else ""
    if span.style == "code" and not (in_table and "|" in span.text):
        text = words_of(words_label(span.text))
        ticks, room = _backticks(text, 1), " " * ("`" in text)
        return around(one_line(span.text), ticks + room, room + ticks)
    return around(markdown_text(span.text), *[_EMPHASIS.get(span.style, "")] * 2)


def _note(mark: str) -> str:
    return "[^" + re.sub(r"[^A-Za-z0-9-]", lambda found: f"u{ord(found[0]):x}", mark) + "]"


def _backticks(text: str, fewest: int) -> str:
    return "`" * max([fewest, *(len(run) + 1 for run in re.findall("`+", text))])
