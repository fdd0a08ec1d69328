"""Writes blocks as Typst markup."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from ocr2tex.document.blocks import BULLET, Block, Passage, Span
from ocr2tex.document.spans import running_text
from ocr2tex.document.writing import Saver, around, plain, row_of
from ocr2tex.markup.plain_text import one_line, typst_text
from ocr2tex.markup.typst import write_typst

_STYLES = {
    "bold": ("#strong[", "];"),
    "italic": ("#emph[", "];"),
    "bold italic": ("#strong[#emph[", "]];"),
}
#: Where a backslash keeps a line from starting a list or a heading.
_LINE_START = re.compile(r"^(?=[-+=])|^\d+(?=\.)")


def write_typst_markup(blocks: Sequence[Block], save: Saver | None = None) -> str:
    """Without ``save``, a figure is only marked."""
    parts = []
    for block in blocks:
        depth = 0 if block.kind == "heading" else max(block.level - (block.kind == "item"), 0)
        parts.append("\n".join("  " * depth + line for line in _block(block, save).split("\n")))
    return "\n\n".join(parts)


def _block(block: Block, save: Saver | None) -> str:
    if block.kind == "display":
        return "$ " + " \\\n  ".join(map(_display_line, block.lines)) + " $"
    if block.kind == "figure":
        saved = save and block.picture and f"image({_string(save(block.picture))})"
        return f"#figure({saved or 'rect[Figure]'})"
    if block.kind == "table":
        rows = ("  " + " ".join(f"[{_inline(c.spans)}]," for c in row) + "\n" for row in block.rows)
        return f"#table(columns: {max([1, *map(len, block.rows)])},\n{''.join(rows)})"
    if block.kind == "code":
        code = "\n".join(map(one_line, plain(block.lines)))
        return f"#raw(block: true, {_string(code)})"
    text = _inline(running_text(block.lines))
    if block.kind == "heading":
        return "=" * max(block.level, 1) + " " + text
    if block.kind == "footnote":
        return f"#text(size: 0.85em)[#super({_string(block.marker)});{text}]"
    if block.kind != "item":
        return text
    if block.marker == BULLET or re.fullmatch(r"[0-9]{1,9}\.", block.marker):
        return f"{block.marker.replace(BULLET, '-')} {text}"
    return f"{_inline([Span(block.marker)])} {text}"


def _display_line(line: Passage) -> str:
    tag = f" wide {_string(f'({one_line(line.tag)})')}" if line.tag else ""
    return " & ".join(write_typst([row_of(span)]) for span in line.spans) + tag


def _inline(spans: Sequence[Span]) -> str:
    def written(span: Span) -> str:
        if span.kind == "math":
            return f"${write_typst([row_of(span)])}$"
        if span.kind == "note" or span.style == "code":
            return f"#{'super' if span.kind == 'note' else 'raw'}({_string(one_line(span.text))});"
        start, end = _STYLES.get(span.style, ("", ""))
        return around(
            _guarded(typst_text(span.text)) if start else typst_text(span.text), start, end
        )

    return _guarded("".join(map(written, spans)).strip())


def _guarded(text: str) -> str:
    """Typst sees the start of a line after any opening bracket too."""
    core = text.lstrip()
    return text[: len(text) - len(core)] + _LINE_START.sub(r"\g<0>\\", core, 1)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
