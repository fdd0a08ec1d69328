"""Formulas in whole documents, and any text made safe to stand beside them."""

from __future__ import annotations

import re

TEX_START = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\begin{document}\n"
TEX_END = "\\end{document}\n"
_TEX_NAMES = {
    "\\": "backslash",
    "^": "asciicircum",
    "~": "asciitilde",
    "<": "less",
    ">": "greater",
    "|": "bar",
}


def tex_display(latex: str) -> str:
    # A document with nothing in it gives no PDF.
    return f"\\[\n{latex}\n\\]\n" if latex else "\\mbox{}\n"


def tex_text(text: str) -> str:
    """Letters outside ASCII become their code points, since pdfLaTeX stops at most of them."""

    def escaped(character: str) -> str:
        if character in _TEX_NAMES:
            return rf"\text{_TEX_NAMES[character]}{{}}"
        if not " " <= character <= "~":
            return f"(U+{ord(character):04X})"
        return "\\" + character if character in "#$%&_{}" else character

    return "".join(map(escaped, text))


def markdown_display(latex: str) -> str:
    return f"$$\n{latex}\n$$" if latex else ""


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#!~])", r"\\\1", one_line(text))


def one_line(text: str) -> str:
    """With line breaks, tabs and terminal controls spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def spreadsheet_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") else text
