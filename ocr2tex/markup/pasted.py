"""Takes the wrapping off LaTeX that was pasted from a document, a wiki or a chat: dollar signs and
the prose between them, environments, tags, spacing and colours."""

from __future__ import annotations

import re

from ocr2tex.markup.shorthand import WORDS, spelled_out
from ocr2tex.markup.words import escaped

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_DELIMITED = re.compile(
    rf"{WORDS}|\\\\|\\\$|\$\$(?P<display>.+?)\$\$|\\\[(?P<bracketed>.+?)\\\]"
    r"|\$(?P<inline>(?:[^$\\]|\\.)+)\$|\\\((?P<round>.+?)\\\)",
    re.DOTALL,
)
_LENGTH = r"(-?[\d.]+)\s*(pt|mm|cm|in|em|ex|mu|px)"
#: In points. A narrower space than the last sets nothing apart.
_POINTS = {"pt": 1, "mm": 2.8, "cm": 28, "in": 72, "em": 10, "ex": 4.3, "mu": 0.55, "px": 0.75}
WIDE_SPACE = 10
_REWRITES = (
    (rf"\\\\\*?\s*\[\s*{_LENGTH}\s*\]", r"\\\\"),
    (r"\\(?:textcolor|color|colorbox)\s*(?:\[\w+\])?\s*\{[^{}]*\}", ""),
    (rf"\\tag\*?\s*({_GROUP})", r"\\qquad (\1)"),
    (r"\\hfill(?![a-z])", r"\\qquad "),
    (r"\\(?:notag|centering|noindent)(?![a-z])", ""),
    (r"\\begin\{align(?:ed)?at\*?\}\s*\{\d+\}", r"\\begin{array}"),
    (r"\\end\{align(?:ed)?at\*?\}", r"\\end{array}"),
    (r"\\(begin|end)\{(?:eqnarray|multline|displaymath|math)\*?\}", r"\\\1{gathered}"),
    (r"\\(begin|end)\{flalign\*?\}", r"\\\1{aligned}"),
    (r"\\(begin|end)\{dcases\*?\}", r"\\\1{cases}"),
    # One display after another starts a new line.
    (r"(\\end\{(?:equation|align|gather)\w*\*?\})(?=\s*\\begin\{(?:eq|al|ga))", r"\1 \\\\ "),
)


def unwrapped(text: str) -> str:
    """The same mathematics and words, as one formula with a line for each display."""
    pieces, end = [], 0
    for found in _DELIMITED.finditer(text):
        if found.lastgroup:
            math = _formula(found[found.lastgroup])
            displayed = found.lastgroup in ("display", "bracketed")
            pieces += [_between(text[end : found.start()]), rf"\\ {math} \\" if displayed else math]
            end = found.end()
    if not pieces:
        return _formula(text)
    pieces[2::2] = [piece or r"\qquad" for piece in pieces[2::2]]
    joined = " ".join([*pieces, _between(text[end:])])
    return re.sub(r"(?<=\\\\ )\\qquad|\\qquad(?= \\\\)", "", joined)


def _between(text: str) -> str:
    """Outside dollar signs, text with letters and with no command is prose."""
    if re.search(r"[\\^_=]", text) or not re.search(r"[^\W\d]", text):
        return _formula(text).strip() + r"\\" * ("\n" in text)
    lines = (" ".join(line.replace("**", "").split()) for line in text.split("\n"))
    return r" \\ ".join(line and rf"\text{{{escaped(line)}}}" for line in lines)


def _formula(latex: str) -> str:
    for pattern, replacement in _REWRITES:
        latex = re.sub(pattern, replacement, latex)
    latex = re.sub(rf"\\hspace\*?\s*\{{\s*{_LENGTH}\s*\}}", _space, latex)
    return spelled_out(_columns_apart(_without_outer_braces(latex)))


def _space(found: re.Match[str]) -> str:
    is_number = re.fullmatch(r"\d*\.?\d+", found[1])
    return r"\qquad " if is_number and float(found[1]) * _POINTS[found[2]] >= WIDE_SPACE else " "


def _without_outer_braces(latex: str) -> str:
    r"""Wikipedia wraps each formula in ``{\displaystyle …}``, and an environment once more."""
    while wrapped := re.fullmatch(r"(?s)\s*(?:\\displaystyle)?\s*\{(.*\\begin.*)\}[\s.,]*", latex):
        depth = 0
        for token in re.findall(r"\\.|[{}]", wrapped[1]):
            if (depth := depth + (token == "{") - (token == "}")) < 0:
                return latex
        latex = wrapped[1]
    return latex


def _columns_apart(latex: str) -> str:
    """In ``align``, every second ``&`` of a row starts another statement."""
    opened: list[list[int] | None] = []

    def replaced(found: re.Match[str]) -> str:
        if found[0].startswith(r"\begin"):
            opened.append([0] if found[1].startswith("align") else None)
        elif found[0].startswith(r"\end"):
            del opened[-1:]
        elif opened and (count := opened[-1]) and found[0] in ("&", "\\\\"):
            count[0] = count[0] + 1 if found[0] == "&" else 0
            return r" \qquad " if found[0] == "&" and count[0] % 2 == 0 else found[0]
        return found[0]

    return re.sub(r"\\(?:begin|end)\{([a-zA-Z*]+)\}|\\.|&", replaced, latex)
