"""Reads LaTeX that a person typed or corrected. Unlike a label list, it must be entirely right."""

from __future__ import annotations

import re
from dataclasses import replace

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.grids import is_rule
from ocr2tex.markup.labels import MAX_DEPTH, is_label
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.latex_tokens import latex_tokens
from ocr2tex.markup.pasted import unwrapped
from ocr2tex.markup.plain_text import one_line
from ocr2tex.markup.tree import ENCLOSING, FRACTION, GAP, GRID_FENCES, RULE, Row, walk

MAX_CHARACTERS = 20_000
#: Braces and environments. The tree itself may nest ``MAX_DEPTH`` deep.
MAX_OPEN_GROUPS = 2 * MAX_DEPTH
_LINES = {"gathered", "gather", "aligned", "align", "split", "equation", "array", "matrix"}
_FENCED = {"pmatrix", "bmatrix", "vmatrix", "Bmatrix", "cases"}
_UNSAFE = re.compile(
    r"[$%]|\^\^|\\[\[\]()]|\\(?:[egx]?def|let|(?:begin|end)(?!\s*\{))(?![a-z])|\\[a-z]*(?:input"
    r"|include|write|open(?:in|out)|read|catcode|csname|lua|pdf|file|special|immediate|expand|make"
    r"|package|scan|command|environment|loop|jobname|case)",
    re.IGNORECASE,
)


def read_typed(latex: str) -> tuple[Row, ...]:
    """The lines of ``latex``. Raises ``Ocr2TexError`` for whatever the tree would lose."""
    if not isinstance(latex, str):
        raise Ocr2TexError(f"expected LaTeX as a str, not {type(latex).__name__}")
    if len(latex) > MAX_CHARACTERS:
        raise Ocr2TexError(f"the LaTeX is over the limit of {MAX_CHARACTERS:,} characters")
    latex = unwrapped(latex)
    _check_tokens(latex_tokens(latex, styled=True))
    lines = read_latex(latex, styled=True)
    for node in (node for line in lines if not is_rule(line) for node in walk(line)):
        if not node.label:
            raise Ocr2TexError("a subscript or superscript has nothing to stand on")
        if not is_label(node.label) or node.label == RULE:
            raise Ocr2TexError(f"{one_line(node.label[:40])} is not a symbol that ocr2tex can hold")
        parts = (node.above, node.below) if node.label == FRACTION else (node.inside,)
        if (node.label == FRACTION or node.label in ENCLOSING) and not all(parts):
            raise Ocr2TexError(f"{node.label} lacks an argument")
        if not all(map(all, node.cells)):
            raise Ocr2TexError(r"\binom lacks an argument")
        if node.label == GAP and replace(node, sub=(), sup=()) != node:
            raise Ocr2TexError("a subscript or superscript has nothing to stand on")
    return lines


def check_braces(latex: str) -> None:
    depth = 0
    for brace in re.sub(r"\\.|[^{}\\]", "", latex, flags=re.S):
        if (depth := depth + (brace == "{") - (brace == "}")) < 0:
            raise Ocr2TexError("} closes nothing that is open")
    if depth:
        raise Ocr2TexError("{ is never closed")


def is_harmless(latex: str) -> bool:
    """Whether typed LaTeX can stand in a formula as it is: it ends nothing that it did not begin,
    and has none of TeX's commands for files and for programming."""
    try:
        check_braces(latex)
    except Ocr2TexError:
        return False
    begun, ended = (
        sorted(re.findall(rf"\\{side}\s*\{{(.*?)\}}", latex)) for side in ("begin", "end")
    )
    known = all(name.rstrip("*") in _LINES | _FENCED | {"smallmatrix"} for name in begun)
    return known and begun == ended and not _UNSAFE.search(re.sub(r"\\[\\$%]", "", latex))


def _check_tokens(tokens: list[str]) -> None:
    opened: list[str] = []
    #: For each open group, the scripts that its last symbol has, and whether it is an argument.
    scripts, argument = [""], list[bool]()
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if token == "{" or token.startswith(r"\begin{"):
            opened.append(_opened(token, before, opened))
            scripts.append("")
            argument.append(before in ("^", "_", "}", "]", FRACTION, *ENCLOSING) or token != "{")
            if len(opened) > MAX_OPEN_GROUPS:
                raise Ocr2TexError(f"nesting is deeper than {MAX_DEPTH}")
        elif token == "}" or token.startswith(r"\end{"):
            if not opened or opened.pop().strip("!") != (token[5:-1].rstrip("*") or "{"):
                raise Ocr2TexError(f"{token} closes nothing that is open")
            # In {x^2}^3 the tree could only join the two exponents into one.
            inner = scripts.pop()
            scripts[-1] = scripts[-1] if argument.pop() else inner
        elif token in (r"\over", r"\choose") and opened[-1:] != ["{"]:
            raise Ocr2TexError(f"{token} needs braces around both its parts")
        elif token in ("^", "_"):
            if after in ("", "}", "^", "_", "&", "\\\\") or after.startswith(
                (r"\end{", r"\begin{")
            ):
                raise Ocr2TexError(f"{token} lacks an argument")
            if token in scripts[-1]:
                raise Ocr2TexError(
                    f"a symbol has two {token} scripts; put brackets around the first"
                )
            scripts[-1] += token
        elif token in ("&", "\\\\"):
            scripts[-1] = ""
            if opened[-1:] == ["{"]:
                raise Ocr2TexError(f"{token} stands inside braces")
            if (
                token == "&"
                and opened[-1:] != []
                and opened[-1].endswith("!")
                and _is_empty(before, after)
            ):
                raise Ocr2TexError("a matrix has an empty cell; write 0 in it")
        elif before not in ("^", "_"):
            scripts[-1] = ""
    if opened:
        raise Ocr2TexError(f"{opened[-1].strip('!')} is never closed")


def _opened(token: str, before: str, opened: list[str]) -> str:
    """The name of the group, with "!" if it is a matrix."""
    if token == "{":
        return token
    name = token.split("{")[1].rstrip("*}")
    if name not in _LINES | _FENCED:
        raise Ocr2TexError(f"the environment {name[:40]} is not supported")
    if name in _FENCED or before in GRID_FENCES:
        return name + "!" * (name != "cases" and before != r"\{")
    if any(group.endswith("!") or group in ("{", "cases") for group in opened):
        raise Ocr2TexError(f"{name} needs brackets around it here")
    if name == "matrix":
        raise Ocr2TexError("a matrix needs brackets: use pmatrix or bmatrix")
    return name


def _is_empty(before: str, after: str) -> bool:
    return before.startswith((r"\begin{", "&", "\\\\")) or after.startswith((r"\end{", "&", "\\\\"))
