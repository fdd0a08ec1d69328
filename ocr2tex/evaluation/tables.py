"""Tables of figures as text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ocr2tex.markup.plain_text import markdown_text

#: The heading and the number format of each column that comparisons have.
COLUMNS = {
    "exact": ("exact", ".1%"),
    "exact_interval": ("95% interval", ".1%"),
    "within_1": ("<= 1 error", ".1%"),
    "within_2": ("<= 2", ".1%"),
    "within_3": ("<= 3", ".1%"),
    "structure": ("structure", ".1%"),
    "token_error": ("token error", ".1%"),
    "bleu": ("BLEU", ".3f"),
    "sentence_bleu": ("sentence BLEU", ".3f"),
    "levenshtein": ("Levenshtein", ".3f"),
    "jaccard": ("Jaccard", ".3f"),
    "lms": ("LMS", ".3f"),
    "p_against_first": ("p against first", ".2g"),
    "median_ms": ("median ms", ".1f"),
    "accuracy": ("accuracy", ".1%"),
    "also_trained_on": ("also trained on", ".1%"),
    "on_crohme2016": ("accuracy on CROHME 2016", ".1%"),
    "words": ("words", ".1%"),
    "blocks": ("blocks", ".1%"),
    "share": ("share", ".1%"),
    "surest_30": ("surest 30% right", ".1%"),
    "calibration_error": ("calibration error", ".3f"),
}


def cells(rows: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """A heading row, and each row formatted. Columns with no values are left out."""
    named = dict.fromkeys(key for row in rows for key in row)
    keys = [key for key in named if any(row.get(key) is not None for row in rows)]

    def text(key: str, value: Any) -> str:
        if isinstance(value, list | tuple):
            return " to ".join(text(key, part) for part in value)
        if isinstance(value, float):
            plain = ".4g" if abs(value) < 1000 else ".0f"
            return format(value, COLUMNS.get(key, ("", plain))[1])
        return "" if value is None else str(value)

    heading = [COLUMNS.get(key, (key.replace("_", " "),))[0] for key in keys]
    return [heading, *([text(key, row.get(key)) for key in keys] for row in rows)]


def markdown_table(rows: Sequence[Mapping[str, Any]]) -> str:
    heading, *body = ([markdown_text(cell) for cell in row] for row in cells(rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *body))


def side_by_side(rows: Sequence[Mapping[str, Any]]) -> str:
    """One column for each row, which fits a terminal."""
    columns = cells(rows)
    widths = [max(map(len, column)) for column in columns]
    lines = zip(*columns, strict=True)
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
