"""Makes one glyph of each symbol that a PDF builds from several, and of each bar that it draws."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from ocr2tex.elements import Box, box_around
from ocr2tex.inputs.pdf_text import Font, Glyph
from ocr2tex.pdf.fonts import is_drawing, is_mathematical

#: Stand for a font: of a bar that is part of a formula, and of a blank that is drawn.
BAR, DRAWN = Font("Math bar", False, False, 0), Font("drawn", False, False, 0)
BLANK, UNDERBRACE = "____", "\N{BOTTOM CURLY BRACKET}"
#: In ems: how far a fraction's parts lie from its bar, and how far off its middle.
FRACTION_REACH, OFF_MIDDLE = 0.7, 0.22
#: In ems: how far an overline or an underline lies from its symbols, and the longest blank.
LINE_REACH, LONGEST_BLANK = 0.3, 30
_COMBINING = dict(
    zip(
        "\u00b4`\u00a8\u02c6\u02dc\u00b8\u02c7\u02da",
        "\u0301\u0300\u0308\u0302\u0303\u0327\u030c\u030a",
        strict=True,
    )
)
#: Pairs that are printed over each other, or that touch.
_PAIRS = {
    "=\u21d2": "\u21d2",
    "\u2212\u2192": "\u2192",
    "\u21d0\u21d2": "\u21d4",
    "\u2190\u2212": "\u2190",
    "7\u2192": "\u21a6",
}
_DOTS = (".", "\u00b7", "\u22c5")
#: In glyphs: PDFium may give the parts of one symbol this far apart.
LOOK_BACK = 3
#: Unicode's pieces of tall brackets.
_PIECES = range(0x239B, 0x23B4)


def whole_glyphs(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Of glyphs in the order in which the PDF prints them."""
    found: list[Glyph] = []
    for glyph in glyphs:
        if is_drawing(glyph):
            continue
        if glyph.text and ord(glyph.text[0]) in _PIECES:
            glyph = glyph._replace(text="")
        elif "\ufb00" <= glyph.text <= "\ufb06":
            glyph = glyph._replace(text=unicodedata.normalize("NFKC", glyph.text))
        for index in range(len(found))[: -LOOK_BACK - 1 : -1]:
            if (text := _together(found[index], glyph)) is not None:
                glyph = _joined([glyph, found.pop(index)], text)
                break
        if len(found) > 1 and _are_dots([*found[-2:], glyph]):
            glyph = _joined([glyph, found.pop(), found.pop()], "\u2026")
        if len(found) > 2 and _are_brace(parts := [*found[-3:], glyph]):
            del found[-3:]
            if parts[0].box.top > parts[1].box.top:  # The tree has no brace over a row.
                continue
            glyph = _joined(parts, UNDERBRACE)
        found.append(glyph)
    return found


def with_bars(glyphs: Sequence[Glyph], bars: Sequence[Box]) -> list[Glyph]:
    """With the bars of roots, fractions and overlines, and with blanks. Other bars are left out."""
    found = list(glyphs)
    for bar in sorted(bars, key=lambda bar: bar.right - bar.left):
        if not (near := [g for g in found if _gap(g.box, bar, 1) < 2 * g.size]):
            continue
        em = max(g.size for g in sorted(near, key=lambda g: _gap(g.box, bar, 0))[:8])
        over = [g for g in near if _gap(g.box, bar, 0) < -1]
        above = [g for g in over if -1 <= bar.top - g.box.bottom < FRACTION_REACH * em]
        below = [g for g in over if -1 <= g.box.top - bar.bottom < FRACTION_REACH * em]
        if any(g.text == UNDERBRACE and _gap(g.box, bar, 1) < 0 for g in over):
            continue
        own = Glyph("\u2212", bar, bar.left, bar.right, bar.bottom + em / 4, em, BAR)
        if root := next((g for g in near if _is_root(g, bar)), None):
            found[found.index(root)] = _joined([root, own], "\u221a")
        elif _is_fraction(bar, above, below, em):
            # Its baseline and size are made to reach over both parts, which keeps them in one row.
            top, bottom = max(g.baseline for g in above), min(g.box.top for g in below)
            found.append(
                own._replace(font=BAR._replace(weight=round(bottom - top) + 2), baseline=bottom + 1)
            )
        elif hugged := _hugged(bar, below, em) or _hugged(bar, above, em):
            found.append(own._replace(baseline=hugged.baseline, size=hugged.size))
        elif row := _blank_row(bar, near, above, em):
            found.append(own._replace(text=BLANK, baseline=row.baseline, size=row.size, font=DRAWN))
    return found


def _gap(one: Box, other: Box, axis: int) -> int:
    return max(one[axis] - other[axis + 2], other[axis] - one[axis + 2])


def _joined(glyphs: Sequence[Glyph], text: str) -> Glyph:
    """With the first one's font."""
    start, end = min(g.start for g in glyphs), max(g.end for g in glyphs)
    return glyphs[0]._replace(
        text=text, box=box_around(g.box for g in glyphs), start=start, end=end
    )


def _together(one: Glyph, other: Glyph) -> str | None:
    """The text of the two as one glyph, if they are."""
    if _gap(one.box, other.box, 0) > 0 or abs(one.baseline - other.baseline) > 3 * one.size:
        return None
    narrower = min(glyph.box.right - glyph.box.left for glyph in (one, other))
    stacked, touch = _gap(one.box, other.box, 0) < -narrower / 2, _gap(one.box, other.box, 1) <= 1
    if one.box == other.box and one.text and other.text:  # The letters of a ligature.
        return one.text + other.text
    if touch and stacked and not one.text and not other.text:
        return ""
    for mark, base in ((one, other), (other, one)):
        struck = mark.text == "\u0338" or (
            not mark.text and base.text in "=\u2208\u2261\u2282\u2286"
        )
        if touch and stacked and base.text and (struck or mark.text + base.text == "/\u2208"):
            return unicodedata.normalize("NFC", base.text + "\u0338")
        accent = _COMBINING.get(mark.text) if stacked and not is_mathematical(base) else None
        letter = unicodedata.normalize("NFC", base.text.replace("\u0131", "i") + (accent or ""))
        if accent and len(letter) == 1 and not is_mathematical(mark):
            return letter
    return _PAIRS.get((one.text or "7") + other.text) if touch else None


def _are_dots(glyphs: Sequence[Glyph]) -> bool:
    alike = len({(glyph.text, round(glyph.baseline)) for glyph in glyphs}) == 1
    near = 0 < glyphs[2].start - glyphs[0].start < 1.3 * glyphs[0].size
    return glyphs[0].text in _DOTS and alike and near and is_mathematical(glyphs[0])


def _are_brace(glyphs: Sequence[Glyph]) -> bool:
    """TeX's level brace is four hooks with rules between them."""
    low = all(not g.text and g.box.bottom - g.box.top < 0.45 * g.size for g in glyphs)
    return low and len({round(glyph.baseline) for glyph in glyphs}) == 1


def _is_root(glyph: Glyph, bar: Box) -> bool:
    meets = (
        max(abs(glyph.box.right - bar.left), abs(glyph.box.top - bar.top)) < 0.15 * glyph.size + 1
    )
    return meets and glyph.text in ("", "\u221a")


def _is_fraction(bar: Box, above: Sequence[Glyph], below: Sequence[Glyph], em: float) -> bool:
    if not above or not below:
        return False
    parts = [(min(g.start for g in part), max(g.end for g in part)) for part in (above, below)]
    slack = OFF_MIDDLE * em
    held = all(start > bar.left - slack and end < bar.right + slack for start, end in parts)
    # Scripts may be out of reach, so a part can seem to end early, but not to start late.
    return held and min(start for start, _ in parts) < bar.left + 2 * slack


def _hugged(bar: Box, glyphs: Sequence[Glyph], em: float) -> Glyph | None:
    """The largest of the symbols that the bar is as wide as, and close to."""
    if not glyphs or min(_gap(glyph.box, bar, 1) for glyph in glyphs) > LINE_REACH * em:
        return None
    ends = min(g.start for g in glyphs) - bar.left, max(g.end for g in glyphs) - bar.right
    formula = any(map(is_mathematical, glyphs)) or len(glyphs) < 3
    fits = max(map(abs, ends)) < OFF_MIDDLE * em
    return max(glyphs, key=lambda glyph: glyph.size) if fits and formula else None


def _blank_row(bar: Box, near: Sequence[Glyph], above: Sequence[Glyph], em: float) -> Glyph | None:
    """A glyph next to the bar, which stands on about its line."""
    row = [g for g in near if abs(g.baseline - bar.top) < LINE_REACH * em]
    empty = (
        all(_gap(g.box, bar, 0) >= -1 for g in row)
        and em < bar.right - bar.left < LONGEST_BLANK * em
    )
    return next((g for g in row if _gap(g.box, bar, 0) < 2 * em), None) if empty else None
