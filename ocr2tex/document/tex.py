"""Writes blocks as the body of a LaTeX document."""

from __future__ import annotations

from collections.abc import Sequence

from ocr2tex.document.blocks import BULLET, Block, Passage, Span
from ocr2tex.document.spans import running_text
from ocr2tex.document.writing import (
    Saver,
    around,
    cells_of,
    display_latex,
    is_aligned,
    is_one_formula,
    latex_row,
    plain,
)
from ocr2tex.markup.latex_writer import write_row, write_rows
from ocr2tex.markup.plain_text import one_line
from ocr2tex.markup.tree import FRACTION, walk
from ocr2tex.markup.words import escaped

TEX_START = (
    "\\documentclass{article}\n\\usepackage{amsmath,amssymb,graphicx,longtable}\n"
    "\\begin{document}\n"
)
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
#: In pixels: a figure this wide fills the line. That is a page's text at a PDF's resolution.
FULL_WIDTH = 1200
_HEADINGS = ("section", "subsection", "subsubsection")
_STYLES = {
    "bold": (r"\textbf{", "}"), "italic": (r"\emph{", "}"), "code": (r"\texttt{", "}"),
    "bold italic": (r"\textbf{\emph{", "}}"),
}  # fmt: skip


def write_tex(blocks: Sequence[Block], save: Saver | None = None) -> str:
    """What stands between ``TEX_START`` and ``TEX_END``. Without ``save``, a figure is marked."""
    parts, depth = [], 0
    for block in blocks:
        level = 0 if block.kind in ("heading", "table") else block.level
        level = min(max(level, 1), depth + 1, 4) if block.kind == "item" else min(level, depth)
        parts += ["\\end{itemize}\n"] * (depth - level) + ["\\begin{itemize}\n"] * (level - depth)
        parts.append(_block(block, save, not is_one_formula(blocks)))
        depth = level
    # A document with nothing in it gives no PDF.
    body = "".join(parts) + "\\end{itemize}\n" * depth or "\\mbox{}\n"
    return body if body.isascii() else _ANY_SCRIPT + body


def tex_display(latex: str) -> str:
    return f"\\[\n{latex}\n\\]\n"


def _block(block: Block, save: Saver | None, stretch: bool) -> str:
    if block.kind == "display":
        return _display(block.lines, stretch) + "\n" * stretch
    if block.kind == "figure":
        width = min((block.box.right - block.box.left) / FULL_WIDTH, 1)
        options = rf"width={max(width, 0.1):.2f}\linewidth,height=0.8\textheight,keepaspectratio"
        saved = save and block.picture and rf"\includegraphics[{options}]{{{save(block.picture)}}}"
        return "\\begin{center}\n" + (saved or r"\fbox{Figure}") + "\n\\end{center}\n\n"
    if block.kind == "table":
        rows = ["{}" + " & ".join(_inline(cell.spans) for cell in row) for row in block.rows]
        body = "".join(f"{row} \\\\" + r" \hline" * (not i) + "\n" for i, row in enumerate(rows))
        columns = "l" * max(map(len, block.rows), default=1)
        return f"\\begin{{longtable}}{{{columns}}}\n{body}\\end{{longtable}}\n\n"
    if block.kind == "code":  # A verbatim environment could be ended by its own text.
        lines = (r"\mbox{" + _text(line).replace(" ", "~") + "}" for line in plain(block.lines))
        return "\\begin{flushleft}\\ttfamily\n" + "\\\\\n".join(lines) + "\n\\end{flushleft}\n\n"
    text, marker = _inline(running_text(block.lines)), _text(block.marker)
    if block.kind == "heading":
        return f"\\{_HEADINGS[min(max(block.level, 1), 3) - 1]}*{{{text}}}\n\n"
    if block.kind == "footnote":
        return f"{{\\footnotesize\\textsuperscript{{{marker}}}{text}\\par}}\n\n"
    if block.kind == "item":
        return r"\item" + ("{}" if block.marker == BULLET else f"[{{{marker}}}]") + f" {text}\n\n"
    return text + "\n\n"


def _display(lines: Sequence[Passage], stretch: bool) -> str:
    cells = [cells_of(line, stretch) for line in lines]
    height = sum(
        1 + max((len(n.cells) + (n.label == FRACTION) for n in walk(sum(row, ()))), default=0)
        for row in cells
    )
    if not any(line.tag for line in lines) and (len(lines) < 2 or height <= TALLEST_UNBROKEN):
        return tex_display(display_latex(lines, stretch) or "{}")
    rows = " \\\\\n".join(
        (write_rows([row]) or "{}") + (rf" \tag{{{_text(line.tag)}}}" if line.tag else "")
        for row, line in zip(cells, lines, strict=True)
    )
    name = "align*" if is_aligned(lines) else "gather*"
    return f"\\allowdisplaybreaks\n\\begin{{{name}}}\n{rows}\n\\end{{{name}}}\n"


def _inline(spans: Sequence[Span]) -> str:
    def written(span: Span) -> str:
        if span.kind == "math":
            return "$" + (write_row(latex_row(span)) or "{}") + "$"
        if span.kind == "note":
            return rf"\textsuperscript{{{_text(span.text)}}}"
        return around(_text(span.text), *_STYLES.get(span.style, ("", "")))

    return "".join(map(written, spans))


def _text(text: str) -> str:
    return escaped(one_line(text))
