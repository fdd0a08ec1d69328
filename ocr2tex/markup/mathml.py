"""Writes trees as presentation MathML, shaped so that Word's converter keeps their structure."""

from __future__ import annotations

import itertools
import unicodedata
from collections.abc import Sequence
from html import escape

from ocr2tex.markup.bold import BOLD, UPRIGHT
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.fonts import LETTERED, character_of
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.grids import COLUMN, fenced_nodes, is_rule, without_bars
from ocr2tex.markup.negation import NEGATED_CHARACTERS
from ocr2tex.markup.stacking import evaluation_bars, is_stacked
from ocr2tex.markup.tree import FRACTION, GAP, ROOT, RULE, UNDER_ACCENTS, UNDERLINE, Node, Row
from ocr2tex.markup.words import is_words, words_of
from symbol_cnn import classes

_IDENTIFIERS = {
    *classes.LATIN, *classes.GREEK, *classes.NUMBER_SETS, *classes.CALLIGRAPHIC,
    *classes.OTHER_LETTERS, *classes.CIRCLED, r"\infty", r"\emptyset",
}  # fmt: skip
_INTEGRALS = {r"\int", r"\oint", r"\iint"}
_BIG = {r"\sum", r"\prod", r"\bigcup", r"\bigcap", r"\bigoplus"}
_STACKED = _BIG | {r"\lim", r"\min", r"\max", r"\sup", r"\inf", classes.UNDERBRACE}
_CHARACTERS = (
    CHARACTERS
    | NEGATED_CHARACTERS
    | {
        "-": "\N{MINUS SIGN}",
        RULE: "\N{MINUS SIGN}",
        "*": "\N{ASTERISK OPERATOR}",
    }
)
_ACCENTS = {
    r"\vec": "\N{RIGHTWARDS ARROW}",
    r"\hat": "^",
    r"\overline": "\N{MACRON}",
    r"\dot": "\N{DOT ABOVE}",
    r"\ddot": "\N{DIAERESIS}",
    r"\tilde": "~",
    r"\check": "\N{CARON}",
    UNDERLINE: "_",
    classes.UNDERBRACE: "\N{BOTTOM CURLY BRACKET}",
}
_OPENERS, _CLOSERS = ("(", "[", r"\{"), (")", "]", r"\}")
_NAMESPACE = "http://www.w3.org/1998/Math/MathML"
_TALL = ' stretchy="true" minsize="1.8em" maxsize="1.8em"'
_LINE = "0.06em solid"


def write_mathml(lines: Sequence[Row], *, tagged: bool = False) -> str:
    """With ``tagged`` it is for a browser, and each symbol has ``data-symbol="line:index"``."""
    rows = [_Writer(f"{n}:" if tagged else None).row(line) for n, line in enumerate(lines)]
    body = _table([[f"<mtd>{row}</mtd>"] for row in rows]) if len(rows) > 1 else "".join(rows)
    return f'<math xmlns="{_NAMESPACE}" display="block">{body}</math>'


def write_inline(row: Row, line: int) -> str:
    """Part of a line, tagged, to stand within a sentence in a browser."""
    return f'<math xmlns="{_NAMESPACE}">{_Writer(f"{line}:").row(row)}</math>'


class _Writer:
    def __init__(self, prefix: str | None) -> None:
        self._prefix = prefix

    def row(self, row: Row) -> str:
        nodes = join_functions(row)
        parts, bars = [], evaluation_bars(nodes)
        #: For each big operator whose operand is still open: the depth of brackets that it is at.
        operands: list[tuple[int, str]] = []
        depth, started = 0, False
        for node, closer in fenced_nodes(nodes if self._prefix else _join_numbers(nodes)):
            depth -= node.label in _CLOSERS
            while operands and _ends_operand(node.label, depth, *operands[-1], started):
                operands.pop()
                parts.append("</mrow>")
            depth += node.label in _OPENERS and not closer
            tall = any(node is bar for bar in bars)
            body = self._tag("mo", node, "|", _TALL) if tall else self._body(node, closer)
            parts.append(self._scripted(body, closer or node))
            if node.label in FUNCTIONS:
                parts.append('<mo lspace="0" rspace="0.15em">\N{FUNCTION APPLICATION}</mo>')
            if not (started := node.label not in _BIG | _INTEGRALS):
                # Word takes the row after a sum or an integral for its operand.
                operands.append((depth, node.label))
                parts.append("<mrow>")
        return f"<mrow>{''.join(parts)}{'</mrow>' * len(operands)}</mrow>"

    def _tag(self, name: str, node: Node, content: str, attributes: str = "") -> str:
        mark = f' data-symbol="{self._prefix}{node.symbol}"' if self._prefix else ""
        return f"<{name}{attributes}{mark}>{content}</{name}>"

    def _body(self, node: Node, closer: Node | None) -> str:
        label = node.label
        if label == COLUMN:
            return self._column([line for (line,) in node.cells])
        if node.cells:
            return self._grid(node, closer)
        if label == FRACTION:
            return self._tag("mfrac", node, self.row(node.above) + self.row(node.below))
        if label == ROOT and node.above:
            return self._tag("mroot", node, self.row(node.inside) + self.row(node.above))
        if label == ROOT:
            return self._tag("msqrt", node, self.row(node.inside))
        if label in _ACCENTS:
            accent = self._tag("mo", node, _ACCENTS[label])
            if label in UNDER_ACCENTS:
                return f'<munder accentunder="true">{self.row(node.inside)}{accent}</munder>'
            return f'<mover accent="true">{self.row(node.inside)}{accent}</mover>'
        if label == classes.BOX:
            return self._enclosed(node, self.row(node.inside), "box", "border")
        if label == classes.LONG_DIVISION:  # Word drops the notation "longdiv" with all it holds.
            inside = f'<mo stretchy="false">)</mo>{self.row(node.inside)}'
            return self._enclosed(node, inside, "top", "border-top")
        return self._token(node)

    def _token(self, node: Node) -> str:
        label, text = node.label, escape(_CHARACTERS.get(node.label, node.label))
        if label == GAP:  # Word drops an mspace.
            return "<mtext>\N{EM SPACE}\N{EM SPACE}</mtext>"
        if is_words(label):
            space = "\N{NO-BREAK SPACE}"
            return self._tag("mtext", node, space + escape(words_of(label)) + space)
        if label in BOLD:
            return self._tag("mi", node, _bold_character(label))
        if label in LETTERED:
            return self._tag("mi", node, character_of(label), ' mathvariant="normal"')
        if label in FUNCTIONS:
            return self._tag("mi", node, label[1:])
        if label[0].isdigit() or label == ".":
            return self._tag("mn", node, text)
        if label in _IDENTIFIERS:
            upright = label in classes.GREEK and label[1].isupper()
            return self._tag("mi", node, text, ' mathvariant="normal"' * upright)
        return self._tag(
            "mo", node, text, ' stretchy="false"' * (label in (*classes.FENCES, r"\|"))
        )

    def _enclosed(self, node: Node, content: str, notation: str, border: str) -> str:
        """Chromium has no menclose, and draws the style instead."""
        style = f' style="{border}: {_LINE}; padding: 0.15em"'
        if self._prefix:
            return self._tag("mrow", node, content, style)
        return f'<menclose notation="{notation}"{style}>{content}</menclose>'

    def _column(self, lines: Sequence[Row]) -> str:
        rows, nothing = [], tuple[Node, ...]()
        for line, line_below in zip(lines, [*lines[1:], nothing], strict=True):
            if not is_rule(line):
                ruled = is_rule(line_below)
                row = self.row(line)
                cell = (
                    self._enclosed(line_below[0], row, "bottom", "border-bottom") if ruled else row
                )
                rows.append(
                    [f'<mtd style="text-align: right; text-align: -webkit-right">{cell}</mtd>']
                )
        return _table(rows, ' columnalign="right"')

    def _grid(self, node: Node, closer: Node | None) -> str:
        cells, bars = without_bars(node.cells)
        bar = f' style="border-left: {_LINE}"'
        rows = [
            [
                f"<mtd{bar * (column in bars)}>{self.row(cell)}</mtd>"
                for column, cell in enumerate(row)
            ]
            for row in cells
        ]
        attributes = ' columnalign="left"' if node.label == r"\{" and not closer else ""
        if bars:
            lines = ("solid" if column in bars else "none" for column in range(1, len(cells[0])))
            attributes += f' columnlines="{" ".join(lines)}"'
        table = _table(rows, attributes)
        fences = [
            (fence, _CHARACTERS.get(fence.label, fence.label)) for fence in (node, closer) if fence
        ]
        if self._prefix:
            first, *last = (self._tag("mo", *fence) for fence in fences)
            return f"<mrow>{first}{table}{''.join(last)}</mrow>"
        # Only an mfenced stretches in every version of Word. Browsers have dropped that element,
        # and draw the style instead.
        style = f"border-{'inline' if closer else 'left'}: {_LINE}"
        style += {"(": "; border-radius: 0.8em / 50%", "|": ""}.get(
            node.label, "; border-radius: 0.2em"
        )
        ends = f'open="{fences[0][1]}" close="{fences[1][1] if closer else ""}"'
        return f'<mfenced {ends} style="{style}">{table}</mfenced>'

    def _scripted(self, base: str, node: Node) -> str:
        if not node.sub and not node.sup:
            return base
        stacked = node.label in _STACKED or is_stacked(node)
        low, high = ("under", "over") if stacked else ("sub", "sup")
        name = "m" + low * bool(node.sub) + high * bool(node.sup)
        scripts = "".join(self.row(script) for script in (node.sub, node.sup) if script)
        return f"<{name}>{base}{scripts}</{name}>"


def _ends_operand(label: str, depth: int, start: int, operator: str, started: bool) -> bool:
    """A sum takes one term. An integral takes all up to a relation, its dx among it."""
    if depth != start:
        return depth < start
    term = label in ("+", "-", r"\pm") and started and operator in _BIG
    return term or label in classes.RELATIONS or label in (",", GAP) or is_words(label)


def _bold_character(label: str) -> str:
    """Browsers no longer act on mathvariant="bold", so the character itself is the bold one."""
    letter = _CHARACTERS.get(BOLD[label], BOLD[label])
    name = (
        unicodedata.name(letter).replace("LETTER ", "").replace("LUNATE ", "").split(maxsplit=1)[1]
    )
    return unicodedata.lookup(
        f"MATHEMATICAL BOLD {'' if label.startswith(UPRIGHT) else 'ITALIC '}{name}"
    )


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
    body = "".join(f"<mtr>{''.join(cells)}</mtr>" for cells in rows)
    return f"<mtable{attributes}>{body}</mtable>"
