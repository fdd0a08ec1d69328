"""Makes any text safe to stand in a document, a terminal or a spreadsheet."""

from __future__ import annotations

import re

from ocr2tex.markup.words import escaped

#: What a spreadsheet runs as a formula, or turns into a date, a time or a rounded number.
_NOT_LEFT_AS_TEXT = re.compile(
    r"\s*[=+\-@].*|[\d\s/:.,\-()%$]*\d[\d\s/:.,\-()%$]*|\s*[\d.]+\s*[eE]\s*[+-]?\s*\d+\s*"
    r"|\s*\d+\s*[ap]m?\s*"
    r"|[\d\s\-/]*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[\d\s\-/]+",
    re.DOTALL | re.IGNORECASE,
)
#: Numbers that come back from a spreadsheet as they went in.
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d{0,10}|(?:0|[1-9]\d{0,5})\.\d{0,5}[1-9]")


def tex_text(text: str) -> str:
    """Letters outside ASCII become their code points, since pdfLaTeX stops at most of them."""
    return escaped("".join(c if " " <= c <= "~" else f"(U+{ord(c):04X})" for c in text))


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#~])", r"\\\1", one_line(text))


def typst_text(text: str) -> str:
    return re.sub(r"""([\\`*_\[\]<>$#~@/"']|-(?=[-?\d])|\.(?=\.))""", r"\\\1", one_line(text))


def one_line(text: str) -> str:
    """With line breaks, tabs and terminal controls spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def spreadsheet_text(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would make something else of it."""
    changed = _NOT_LEFT_AS_TEXT.fullmatch(text) and not _PLAIN_NUMBER.fullmatch(text)
    return "'" + text if changed else text
