"""Writes trees as Presentation MathML, in the plain form that Word takes from the clipboard."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from html import escape

from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.grids import fenced_nodes
from ocr2tex.markup.tree import FRACTION, ROOT, Node, Row
from symbol_cnn.classes import FENCES, GREEK, LATIN, NUMBER_SETS

_IDENTIFIERS = {*LATIN, *GREEK, *NUMBER_SETS, r"\infty", r"\hbar", r"\emptyset"}
_STACKED = {r"\sum", r"\prod", r"\lim", r"\min", r"\max"}
_CHARACTERS = CHARACTERS | {"-": "\N{MINUS SIGN}", "*": "\N{ASTERISK OPERATOR}"}
_ACCENTS = {
    r"\vec": "\N{RIGHTWARDS ARROW}",
    r"\hat": "^",
    r"\overline": "\N{MACRON}",
    r"\dot": "\N{DOT ABOVE}",
    r"\tilde": "~",
}


def write_mathml(lines: Sequence[Row], *, tagged: bool = False) -> str:
    """With ``tagged``, each symbol has ``data-symbol="line:index"``, for a page to find it by."""
    rows = [_Writer(f"{n}:" if tagged else None).row(line) for n, line in enumerate(lines)]
    body = _table([[row] for row in rows]) if len(rows) > 1 else "".join(rows)
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block">{body}</math>'


class _Writer:
    def __init__(self, prefix: str | None) -> None:
        self._prefix = prefix

    def row(self, row: Row) -> str:
        nodes = join_functions(row)
        parts = []
        for node, closer in fenced_nodes(nodes if self._prefix else _join_numbers(nodes)):
            parts.append(self._scripted(self._body(node, closer), closer or node))
            if node.label in FUNCTIONS:
                parts.append('<mo lspace="0" rspace="0.15em">\N{FUNCTION APPLICATION}</mo>')
        return f"<mrow>{''.join(parts)}</mrow>"

    def _tag(self, name: str, node: Node, content: str, attributes: str = "") -> str:
        mark = f' data-symbol="{self._prefix}{node.symbol}"' if self._prefix else ""
        return f"<{name}{attributes}{mark}>{content}</{name}>"

    def _body(self, node: Node, closer: Node | None) -> str:
        label, text = node.label, escape(_CHARACTERS.get(node.label, node.label))
        if node.cells:
            cells = [[self.row(cell) for cell in cells] for cells in node.cells]
            table = _table(cells, ' columnalign="left"' if label == r"\{" and not closer else "")
            end = (
                self._tag("mo", closer, _CHARACTERS.get(closer.label, closer.label))
                if closer
                else ""
            )
            return f"<mrow>{self._tag('mo', node, text)}{table}{end}</mrow>"
        if label == FRACTION:
            return self._tag("mfrac", node, self.row(node.above) + self.row(node.below))
        if label == ROOT and node.above:
            return self._tag("mroot", node, self.row(node.inside) + self.row(node.above))
        if label == ROOT:
            return self._tag("msqrt", node, self.row(node.inside))
        if label in _ACCENTS:
            accent = self._tag("mo", node, _ACCENTS[label])
            return f'<mover accent="true">{self.row(node.inside)}{accent}</mover>'
        if label in FUNCTIONS:
            return self._tag("mi", node, label[1:])
        if label[0].isdigit() or label == ".":
            return self._tag("mn", node, text)
        if label in _IDENTIFIERS:
            upright = label in GREEK and label[1].isupper()
            return self._tag("mi", node, text, ' mathvariant="normal"' * upright)
        return self._tag("mo", node, text, ' stretchy="false"' * (label in FENCES))

    def _scripted(self, base: str, node: Node) -> str:
        if not node.sub and not node.sup:
            return base
        low, high = ("under", "over") if node.label in _STACKED else ("sub", "sup")
        name = "m" + low * bool(node.sub) + high * bool(node.sup)
        scripts = "".join(self.row(script) for script in (node.sub, node.sup) if script)
        return f"<{name}>{base}{scripts}</{name}>"


def _join_numbers(row: Row) -> Row:
    joined: list[Node] = []
    for node, following in itertools.zip_longest(row, row[1:]):
        inner = node.label == "." and following is not None and following.label.isdigit()
        open_number = (
            joined and joined[-1].label[0].isdigit() and not joined[-1].sup + joined[-1].sub
        )
        if open_number and (node.label.isdigit() or inner):
            node = Node(joined.pop().label + node.label, sup=node.sup, sub=node.sub)
        joined.append(node)
    return tuple(joined)


def _table(rows: Sequence[Sequence[str]], attributes: str = "") -> str:
    body = "".join("<mtr>" + "".join(f"<mtd>{c}</mtd>" for c in cells) + "</mtr>" for cells in rows)
    return f"<mtable{attributes}>{body}</mtable>"
