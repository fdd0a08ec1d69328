"""Reads LaTeX into trees, keeping only what a pen would show.

Spacing, fonts and spare braces go, and synonyms get one spelling. Any text is accepted: a command
that is not known becomes a symbol of that name, for the caller to refuse or to count as an error.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.tree import ACCENTS, FRACTION, GRID_FENCES, ROOT, Node, Row, numbered
from symbol_cnn.classes import WORDS

PRIME = r"\prime"
#: Groups deeper than this are read as flat text, so that no label can exhaust the stack.
MAX_DEPTH = 60

_TOKEN = re.compile(
    r"\\begin\s*\{array\}\s*\{[lcr| ]*\}|\\(?:begin|end)\s*\{[a-zA-Z*]+\}"
    r"|\\mathbb\s*\{\s*[A-Z]\s*\}|\\(?:left|right)\s*\.|\\[a-zA-Z]+|\\.|\S",
    re.DOTALL,
)
_SPELLINGS = {
    "<": r"\lt", ">": r"\gt", "[": r"\lbrack", "]": r"\rbrack", "*": r"\ast", ":": r"\colon",
    "|": r"\vert \mid \lvert \rvert", "-": "\N{MINUS SIGN}", r"\{": r"\lbrace", r"\}": r"\rbrace",
    r"\leq": r"\le \leqslant", r"\geq": r"\ge \geqslant", r"\neq": r"\ne", r"\perp": r"\bot",
    r"\rightarrow": r"\to \longrightarrow", r"\Rightarrow": r"\Longrightarrow \implies",
    r"\Leftrightarrow": r"\Longleftrightarrow \iff", r"\ldots": r"\dots \cdots",
    r"\frac": r"\dfrac \tfrac", r"\vec": r"\overrightarrow", r"\overline": r"\bar",
    r"\hat": r"\widehat", r"\tilde": r"\widetilde", r"\emptyset": r"\varnothing",
    r"\wedge": r"\land", r"\vee": r"\lor", r"\neg": r"\lnot", PRIME: "'",
}  # fmt: skip
_SYNONYMS = {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}
_INVISIBLE = {"~", "$", "\\ ", r"\left.", r"\right."} | {
    "\\" + name
    for name in (
        ", ; : ! ( ) [ ] quad qquad left right limits nolimits displaystyle textstyle big Big bigg "
        "Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr mathrm mathbf mathit mathsf bf rm it "
        "text textrm mbox operatorname nonumber"
    ).split()
}
_ENVIRONMENT_FENCES = {"pmatrix": "(", "bmatrix": "[", "vmatrix": "|", "Bmatrix": r"\{"}


def read_latex(latex: str) -> tuple[Row, ...]:
    r"""The lines of ``latex``, with symbols numbered in reading order.

    >>> [node.label for node in read_latex(r"\frac12 \le x")[0]]
    ['\\frac', '\\leq', 'x']
    """
    tokens = [re.sub(r"(?<!^\\)\s", "", token) for token in _TOKEN.findall(latex)]
    reader = _Reader([_SYNONYMS.get(t, t) for t in tokens if t not in _INVISIBLE])
    lines = [tuple(node for cell in cells for node in cell) for cells in reader.grid(top=True)]
    return numbered([line for line in lines if line])


class _Reader:
    def __init__(self, tokens: list[str]) -> None:
        self._rest = tokens[::-1]
        self._depth = 0

    def grid(self, *, top: bool = False) -> list[tuple[Row, ...]]:
        """Rows of cells, up to the end of an environment or, at the top, of the text."""
        rows: list[list[Row]] = [[]]
        while self._rest:
            rows[-1].append(self._row(("&", "\\\\"), top=top))
            token = self._rest.pop() if self._rest else ""
            if token == "\\\\":
                rows.append([])
            elif token.startswith(r"\end{") and not top:
                break
        return [tuple(cell for cell in cells if cell) for cells in rows if any(cells)]

    def _row(self, closers: tuple[str, ...], *, top: bool = False) -> Row:
        row: list[Node] = []
        while self._rest and self._rest[-1] not in closers:
            token = self._rest[-1]
            if token.startswith(r"\end{"):
                break
            if token.startswith(r"\begin{") and self._depth < MAX_DEPTH:
                self._environment(row, top=top)
            elif token in ("^", "_"):
                self._rest.pop()
                _attach(row, "sup" if token == "^" else "sub", self._argument())
            elif token == PRIME and row and row[-1].label != PRIME:
                _attach(row, "sup", (Node(self._rest.pop()),))
            else:
                row += self._atom()
        return tuple(row)

    def _environment(self, row: list[Node], *, top: bool) -> None:
        name = self._rest.pop().split("{")[1].rstrip("}")
        fence = r"\{" if name == "cases" else _ENVIRONMENT_FENCES.get(name)
        fenced = bool(row) and row[-1].label in GRID_FENCES and not row[-1].cells
        if fence is None and not fenced and top:
            return  # The rows of a bare environment are the lines of the page.
        self._depth += 1
        cells = tuple(self.grid())
        self._depth -= 1
        if fence is not None:
            row.append(Node(fence, cells=cells))
            row += [] if name == "cases" else [Node(GRID_FENCES[fence])]
        elif fenced:
            row[-1] = replace(row[-1], cells=cells)
        else:
            row += [node for line in cells for cell in line for node in cell]

    def _argument(self) -> Row:
        return self._atom() if self._rest and self._rest[-1] != "}" else ()

    def _atom(self) -> Row:
        token = self._rest.pop()
        if self._depth >= MAX_DEPTH:
            return (Node(token),)
        self._depth += 1
        nodes = self._structure(token)
        self._depth -= 1
        return nodes

    def _structure(self, token: str) -> Row:
        if token == "{":
            return self._group("}")
        if token == FRACTION:
            return (Node(token, above=self._argument(), below=self._argument()),)
        if token == r"\binom":
            return (Node("(", cells=((self._argument(),), (self._argument(),))), Node(")"))
        if token == ROOT:
            indexed = self._rest[-1:] == ["["] and self._rest.pop()
            return (
                Node(token, above=self._group("]") if indexed else (), inside=self._argument()),
            )
        if token in ACCENTS:
            return (Node(token, inside=self._argument()),)
        if token in FUNCTIONS and token not in WORDS:
            return tuple(Node(letter) for letter in token[1:])
        return (Node(token),)

    def _group(self, closer: str) -> Row:
        row = self._row((closer,))
        if self._rest[-1:] == [closer]:
            self._rest.pop()
        return row


def _attach(row: list[Node], slot: str, script: Row) -> None:
    if not row:
        row.append(Node(""))
    joined = {slot: getattr(row[-1], slot) + script}
    row[-1] = replace(row[-1], **joined)
