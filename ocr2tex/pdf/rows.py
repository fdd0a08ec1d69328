"""Groups the glyphs of one column or cell into rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ocr2tex.inputs.pdf_text import Glyph
from ocr2tex.pdf.fonts import is_mathematical
from ocr2tex.pdf.glyphs import BAR, UNDERBRACE

#: In ems: how much of the room over its baseline a glyph claims. Scripts reach into it, and the
#: lines above and below do not. A glyph taller than the second claims its own box.
CORE, TALL = 0.6, 1.2
#: Glyphs under this share of their row's size are scripts.
SCRIPT = 0.86
#: In ems: a row of scripts this near to another row is limits.
LIMIT_GAP = 0.45
#: In glyphs: limits may be this many digits and no symbol, and are never more than the second.
FEW, MOST = 4, 60


def rows_of(glyphs: Sequence[Glyph]) -> list[list[Glyph]]:
    """From the top down, and each from left to right."""
    rows, reach = list[list[Glyph]](), -1.0
    for (top, bottom), glyph in sorted(zip(map(_claim, glyphs), glyphs, strict=True)):
        rows += [[]] * (top > reach or not rows)
        rows[-1], reach = [*rows[-1], glyph], max(reach, bottom)
    for row in rows[:]:
        index = next(place for place, own in enumerate(rows) if own is row)
        beside = [rows[place] for place in (index - 1, index + 1) if 0 <= place < len(rows)]
        host = min(beside, key=lambda other: _gap(row, other), default=None)
        if host and _are_limits(row, host):
            host += rows.pop(index)
    return [sorted(row, key=lambda glyph: glyph.start) for row in rows]


def size_of(row: Sequence[Glyph]) -> float:
    """The size of its text, beside which its scripts are small and a few signs may be large."""
    counts = Counter(round(glyph.size, 1) for glyph in row if glyph.text.isalnum())
    usual = [size for size, count in counts.items() if count >= counts.total() / 8]
    return max(usual or [glyph.size for glyph in row])


def _claim(glyph: Glyph) -> tuple[float, float]:
    box = glyph.box
    if glyph.font.name == BAR.name and glyph.font.weight:
        return glyph.baseline - glyph.font.weight, glyph.baseline + CORE * glyph.size / 2
    if glyph.text == UNDERBRACE:
        return box.top - glyph.size, box.bottom
    if not glyph.text or box.bottom - box.top > TALL * glyph.size or glyph.text == "\u221a":
        inset = min(glyph.size / 4, (box.bottom - box.top) / 3)
        return box.top + inset, box.bottom - inset
    return glyph.baseline - CORE * glyph.size, glyph.baseline


def _gap(row: Sequence[Glyph], other: Sequence[Glyph]) -> float:
    """Between the nearest two glyphs that stand over each other."""
    if len(row) > MOST:
        return float("inf")
    return min(
        (
            max(one.box.top - own.box.bottom, own.box.top - one.box.bottom)
            for own in row
            for one in other
            if one.box.left < own.box.right and own.box.left < one.box.right
        ),
        default=float("inf"),
    )


def _are_limits(row: Sequence[Glyph], host: Sequence[Glyph]) -> bool:
    em = size_of(host)
    formula = any(map(is_mathematical, row if len(row) > FEW else [*row, *host]))
    return (
        formula
        and max(glyph.size for glyph in row) < SCRIPT * em
        and _gap(row, host) < LIMIT_GAP * em
    )
