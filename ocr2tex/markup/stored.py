"""The parts of a result as plain data for JSON. docs/formats.md describes them."""

from __future__ import annotations

import base64
import math
from collections.abc import Mapping
from typing import Any

from ocr2tex.elements import Alternative, Box, Figure, Line, Sheet, Symbol, Table, Word
from ocr2tex.markup.labels import check_tree
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.symbols import tree_of
from ocr2tex.markup.tree import Relation
from ocr2tex.markup.words import words_label

#: Fields that are left out while they are empty.
_OPTIONAL = ("words", "style", "size")


def line_as_dict(line: Line) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, Line | Symbol | Word | Alternative):
            fields = vars(value).items()
            return {name: plain(own) for name, own in fields if own or name not in _OPTIONAL}
        return list(map(plain, value)) if isinstance(value, tuple) else value

    return plain(line)


def line_of_dict(data: Mapping[str, Any]) -> Line:
    symbols = tuple(map(_symbol, data["symbols"]))
    check_tree([(s.label, s.parent, Relation[s.relation.upper()]) for s in symbols])
    if not 0 <= (size := float(data.get("size", 0))) < math.inf:
        raise ValueError("a size is negative or has no end")
    latex = write_latex(tree_of(symbols))
    return Line(latex, *box_and_confidence(data), symbols, _alternatives(data), size)


def sheet_as_dict(sheet: Sheet) -> dict[str, Any]:
    return {
        "size": list(sheet.size),
        "turns": sheet.turns,
        "figures": [
            {"box": list(figure.box), "picture": base64.b64encode(figure.picture).decode()}
            for figure in sheet.figures
        ],
        "tables": [{"xs": list(table.xs), "ys": list(table.ys)} for table in sheet.tables],
        "bullets": list(map(list, sheet.bullets)),
    }


def sheet_of_dict(data: Mapping[str, Any]) -> Sheet:
    width, height = map(int, data["size"])
    figures = [
        Figure(Box(*map(int, own["box"])), base64.b64decode(own["picture"], validate=True))
        for own in data["figures"]
    ]
    cuts = [[tuple(sorted(map(int, own[axis]))) for axis in ("xs", "ys")] for own in data["tables"]]
    if any(min(map(len, own)) < 2 or math.prod(map(len, own)) > 100_000 for own in cuts):
        raise ValueError("a table has no cell, or too many")
    bullets = tuple(Box(*map(int, box)) for box in data["bullets"])
    tables = tuple(Table(*own) for own in cuts)
    return Sheet((width, height), int(data["turns"]) % 4, tuple(figures), tables, bullets)


def box_and_confidence(data: Mapping[str, Any]) -> tuple[Box, float]:
    if not 0 <= data["confidence"] <= 1:
        raise ValueError("a confidence is not between 0 and 1")
    return Box(*map(int, data["box"])), float(data["confidence"])


def _symbol(data: Mapping[str, Any]) -> Symbol:
    """It has no words once its label has been corrected, as they no longer make it up."""
    label, stored = data["label"], data.get("words", ())
    words = tuple(Word(str(w["text"]), float(w["confidence"]), _alternatives(w)) for w in stored)
    return Symbol(
        label,
        *box_and_confidence(data),
        _alternatives(data),
        data["parent"],
        str(data["relation"]),
        words if words_label(" ".join(word.text for word in words)) == label else (),
        str(data.get("style", "")),
    )


def _alternatives(data: Mapping[str, Any]) -> tuple[Alternative, ...]:
    return tuple(Alternative(str(a["latex"]), float(a["confidence"])) for a in data["alternatives"])
