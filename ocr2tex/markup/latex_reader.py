"""Reads LaTeX into trees, keeping only what a pen would show.

Spacing, fonts and spare braces go, and synonyms get one spelling. Any text is accepted: a command
that is not known becomes a symbol of that name, for the caller to refuse or to count as an error.
"""

from __future__ import annotations

from dataclasses import replace

from ocr2tex.markup.bold import SLANTED, UPRIGHT, bold_label
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.latex_tokens import PRIME, latex_tokens
from ocr2tex.markup.stacking import LONG_ARROWS
from ocr2tex.markup.tree import (
    ENCLOSING,
    FRACTION,
    GRID_FENCES,
    ROOT,
    RULE,
    Node,
    Row,
    numbered,
    rewritten,
)
from symbol_cnn.classes import FUNCTION_NAMES, LONG_DIVISION, RELATIONS

#: Groups deeper than this are read as flat text, so that no label can exhaust the stack.
MAX_DEPTH = 60
_ENVIRONMENT_FENCES = {"pmatrix": "(", "bmatrix": "[", "vmatrix": "|", "Bmatrix": r"\{"}
#: Commands that set symbols before and after their argument.
_AROUND = {
    r"\ket": ("|", r"\rangle"), r"\bra": (r"\langle", "|"), r"\braket": (r"\langle", r"\rangle"),
    r"\pmod": ("( m o d", ")"),
}  # fmt: skip
_SET_ON = {r"\overset": "sup", r"\underset": "sub"}
_LONG_ARROWS = {command: arrow for arrow, command in LONG_ARROWS.items()}


def read_latex(latex: str, *, styled: bool = False, fonts: bool = False) -> tuple[Row, ...]:
    r"""The lines of ``latex``, with symbols numbered in reading order.

    With ``styled``, words, bold letters and wide gaps are kept as a result has them. With
    ``fonts``, so are the letters that only a PDF's text gives.

    >>> [node.label for node in read_latex(r"\frac12 \le x")[0]]
    ['\\frac', '\\leq', 'x']
    """
    reader = _Reader(latex_tokens(latex, styled=styled, fonts=fonts))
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
            if self._rest[-1] == RULE and not rows[-1]:
                rule = Node(self._rest.pop())
                rows[-1:] = [[(rule,)], []] if top else [[]]  # In a matrix it only parts blocks.
                continue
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
            elif token in (r"\over", r"\choose") and self._depth < MAX_DEPTH:
                self._rest.pop()
                self._depth += 1
                join = _fraction if token == r"\over" else _binomial
                row = list(join(tuple(row), self._row(closers)))
                self._depth -= 1
            elif token in ("^", "_"):
                self._rest.pop()
                _attach(row, "sup" if token == "^" else "sub", self._argument())
            elif token == PRIME and row and row[-1].label != PRIME:
                _attach(row, "sup", (Node(self._rest.pop()),))
            else:
                row += self._atom()
        return tuple(row)

    def _environment(self, row: list[Node], *, top: bool) -> None:
        name, *columns = (part.rstrip("}") for part in self._rest.pop().split("{")[1:])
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
            row[-1] = replace(row[-1], cells=_with_bars(cells, "".join(columns)))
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
            return _fraction(self._argument(), self._argument())
        if token == r"\binom":
            return _binomial(self._argument(), self._argument())
        if token == ROOT:
            indexed = self._rest[-1:] == ["["] and self._rest.pop()
            return (
                Node(token, above=self._group("]") if indexed else (), inside=self._argument()),
            )
        if token in ENCLOSING:
            inside = self._argument()
            if token == r"\overline" and inside and inside[0] == Node(")"):
                token, inside = LONG_DIVISION, inside[1:]
            return (Node(token, inside=inside),)
        if token in _SET_ON or token in _LONG_ARROWS:
            return self._stacked(token)
        if token in _AROUND:
            before, after = (tuple(map(Node, part.split())) for part in _AROUND[token])
            return before + self._argument() + after
        if token in (UPRIGHT, SLANTED):
            return rewritten(
                self._argument(),
                lambda row: tuple(replace(n, label=bold_label(n.label, token)) for n in row),
            )
        if token in FUNCTIONS and token not in FUNCTION_NAMES:
            return tuple(Node(letter) for letter in token[1:])
        return (Node(token),)

    def _stacked(self, command: str) -> Row:
        """The tree has no place over or under other symbols than relations. There, the command
        stays as a symbol that is not known."""
        if command in _LONG_ARROWS:
            under = self._group("]") if self._rest[-1:] == ["["] and self._rest.pop() else ()
            return (Node(_LONG_ARROWS[command], sub=under, sup=self._argument()),)
        script, base = self._argument(), list(self._argument())
        if len(base) != 1 or base[0].label not in RELATIONS:
            return (Node(command), *script, *base)
        _attach(base, _SET_ON[command], script)
        return tuple(base)

    def _group(self, closer: str) -> Row:
        row = self._row((closer,))
        if self._rest[-1:] == [closer]:
            self._rest.pop()
        return row


def _fraction(above: Row, below: Row) -> Row:
    return (Node(FRACTION, above=above, below=below),)


def _binomial(above: Row, below: Row) -> Row:
    return Node("(", cells=((above,), (below,))), Node(")")


def _with_bars(rows: tuple[tuple[Row, ...], ...], columns: str) -> tuple[tuple[Row, ...], ...]:
    """The bar of an augmented matrix is one symbol, so it is a cell of the first row only."""
    first = list(rows[0]) if rows else []
    for place, column in enumerate(columns.strip("|")):
        if column == "|" and place < len(first):
            first.insert(place, (Node("|"),))
    return (tuple(first), *rows[1:]) if rows else rows


def _attach(row: list[Node], slot: str, script: Row) -> None:
    if not row:
        row.append(Node(""))
    joined = {slot: getattr(row[-1], slot) + script}
    row[-1] = replace(row[-1], **joined)
