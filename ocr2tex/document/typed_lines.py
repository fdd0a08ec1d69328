"""One written line as Markdown to edit, and back. What is typed in a formula is kept as typed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ocr2tex.document.blocks import BULLET, TYPED, Block, Passage, Span
from ocr2tex.document.markers import LABEL
from ocr2tex.document.spans import merged
from ocr2tex.document.writing import around

_EMPHASIS = {"bold": "**", "italic": "*", "bold italic": "***", "code": "`"}
_STYLES = {mark: style for style, mark in _EMPHASIS.items()}
_START = re.compile(rf"(?P<heading>#{{1,6}}) +|(?P<bullet>[-*+]) +|(?P<label>{LABEL.pattern}) +")
_DISPLAY = re.compile(r"\$\$(.*?)(?:\\tag\{([^{}]*)\})?\s*\$\$", re.S)
_INLINE = re.compile(
    r"\\(?P<escaped>[^\w\s]|_)|\$(?P<math>(?:[^$\\]|\\.)+)\$|\[\^(?P<note>[^\]\s]+)\]"
    r"|`(?P<code>[^`]+)`|(?P<mark>\*{1,3})(?P<marked>[^\s*](?:\\.|[^\\])*?)(?P=mark)"
)


class Typed(NamedTuple):
    """A line's spans, and the kind of block that it starts, or "" for plain text."""

    kind: str
    spans: tuple[Span, ...]
    level: int = 0
    marker: str = ""
    tag: str = ""


def line_markdown(block: Block, line: Passage) -> str:
    """With the mark of its block if it is the first line, and with its formulas' plain LaTeX."""
    if block.kind == "code":
        return "".join(span.text for span in line.spans)
    if block.kind == "display":
        tag = rf" \tag{{{line.tag}}}" if line.tag else ""
        return f"$${' '.join(span.text for span in line.spans).strip()}{tag}$$"
    text = "".join(_written(span, plain=block.kind == "heading") for span in line.spans)
    if block.kind in ("heading", "item") and line is block.lines[0]:
        mark = "#" * block.level if block.kind == "heading" else block.marker.replace(BULLET, "-")
        return f"{mark} {text}"
    start = None if block.kind == "table" else _START.match(text)
    place = len(start[0].rstrip()) - 1 if start and start["label"] else 0
    return text[:place] + "\\" + text[place:] if start and not text[place].isalnum() else text


def typed_lines(markdown: str) -> Iterator[Typed]:
    """Each line of what was typed. A display may run over several."""
    for text in re.findall(r"\$\$.*?\$\$(?= *$)|[^\n]+", markdown.strip(), re.S | re.M):
        if display := _DISPLAY.fullmatch(text := text.strip()):
            formula = Span(" ".join(display[1].split()), "math", TYPED)
            yield Typed("display", (formula,), tag=display[2] or "")
        elif start := _START.match(text):
            spans, marker = typed_spans(text[start.end() :]), start["label"] or BULLET
            heading = len(start["heading"] or "")
            yield Typed("heading", spans, heading) if heading else Typed("item", spans, 1, marker)
        elif text:
            yield Typed("", typed_spans(text))


def typed_spans(text: str, style: str = "") -> tuple[Span, ...]:
    spans, start = [], 0
    for found in _INLINE.finditer(text):
        spans.append(Span(text[start : found.start()], style=style))
        if found["math"]:
            spans.append(Span(found["math"].strip(), "math", TYPED))
        elif found["marked"]:
            spans += typed_spans(found["marked"], _STYLES[found["mark"]])
        elif found["escaped"]:
            spans.append(Span(found["escaped"], style=style))
        else:
            spans.append(
                Span(found["note"], "note") if found["note"] else Span(found["code"], style="code")
            )
        start = found.end()
    return merged([*spans, Span(text[start:], style=style)])


def _written(span: Span, plain: bool) -> str:
    if span.kind != "text":
        return f"${span.text}$" if span.kind == "math" else f"[^{span.text}]"
    is_code = span.style == "code" and "`" not in span.text
    text = span.text if is_code else re.sub(r"[\\`*$]|\[(?=\^)", r"\\\g<0>", span.text)
    mark = _EMPHASIS.get(span.style, "") if is_code or not (plain or span.style == "code") else ""
    return around(text, mark, mark)
