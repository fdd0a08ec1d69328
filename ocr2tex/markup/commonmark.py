"""LaTeX that means the same whether or not CommonMark is applied inside its dollar signs.

GitHub applies it there, and Obsidian and pandoc do not.
"""

from __future__ import annotations

import re

_COMMANDS = {
    r"\{": r"\lbrace", r"\}": r"\rbrace", r"\|": r"\Vert", "*": r"\ast", r"\,": r"\thinspace",
    r"\;": "\\ ", r"\:": r"\thinspace", r"\!": r"\negthinspace",
}  # fmt: skip
#: No command for these works in KaTeX, MathJax and LaTeX alike, so their wide forms stand in.
_WIDE = {c: chr(ord(c) + 0xFEE0) for c in "#$%&*_`{|}~[]"}
_TOKEN = re.compile(r"\\text\{(?:[^{}\\]|\\.|\{\})*\}|\\\\\s*(?:\\hline)?|\\[a-zA-Z]+|\\.|.", re.S)


def commonmark_safe(latex: str, *, in_table: bool = False) -> str:
    r"""
    >>> print(commonmark_safe(r"\{x\}_{1}"))
    \lbrace x\rbrace _ {1}
    """
    text = "".join(_safe(token, in_table) for token in _TOKEN.findall(latex))
    text = re.sub(r"(?<![a-zA-Z0-9])_(?! )", "_ ", text)  # It could open emphasis.
    text = re.sub(r"<(?=[a-zA-Z/!?])|&(?=[a-zA-Z#])|\](?=[(\[:])|\[(?=\^)", r"\g<0> ", text)
    return re.sub(" +", " ", text).strip()


def own_line(latex: str) -> str:
    """Safe LaTeX that can start a line without starting a list, a quotation or a rule."""
    return "{}" + latex if re.match(r">|[-+] |\d+[.)] |[-= ]+$|\+$", latex) else latex


def _safe(token: str, in_table: bool) -> str:
    if token.startswith(r"\text{"):
        words = re.sub(r"\\(\W|_)|([*`\[\]])", lambda m: _WIDE.get(m[1] or m[2], ""), token[6:-1])
        return r"\text{" + words + "}"
    if token.startswith("\\\\"):
        # CommonMark leaves two of these three backslashes. Elsewhere the third is a space.
        return r"\cr \hline" if token.endswith("hline") else "\\\\\\ "
    if token == "|" and in_table:
        return r"\vert "
    if token in _COMMANDS:
        return _COMMANDS[token] + " "
    return rf"\text{{{_WIDE[token[1]]}}}" if token[0] == "\\" and token[1:] in _WIDE else token
