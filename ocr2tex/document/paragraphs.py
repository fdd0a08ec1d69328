"""Tells headings, and which lines run on from the one before."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

import numpy as np

from ocr2tex.document.stretches import Stretch

#: In ems: an indent, the usual width of a character, and the least width of a column of prose.
INDENT, CHARACTER, NARROWEST = 0.7, 0.5, 9
#: In ems: a first line is indented by no more, nor are the lines under a marker.
DEEPEST_INDENT = 3
#: In ems: the most from one line of print to the next, and the extra that starts a paragraph.
LOOSEST, PARAGRAPH_SPACE = 1.9, 0.35
#: How many times the text's size a heading is: in a PDF, in a PDF and bold, and in a picture.
LARGER, LARGER_BOLD, LARGER_SEEN = 1.15, 1.06, 1.4
#: In ems: a formula on its own line that is taller is displayed.
TALLEST_INLINE = 1.7
#: In characters.
LONGEST_HEADING = 90
_SECTION = re.compile(r"(?:\d{1,2}|[A-Z](?=\.\d))((?:\.\d{1,2})*)\.? +\w")
#: "Theorem 4" and "Table 1" are bold, and no headings.
_NAMED = re.compile(r"\w+\.? \d")
_ENDS = re.compile(r"[.:!?\u3002][)\"'\u201d\u2019]*$")


class Flow:
    """The lines of one page, and the column that each stands in."""

    def __init__(self, lines: Sequence[Stretch], em: float) -> None:
        self.em, self._boxes = em, np.array([line.box for line in lines]).reshape(-1, 4)
        prose = [line for line in lines if line.words]
        steps = [step for pair in itertools.pairwise(prose) if (step := _step(*pair)) > em / 2]
        usual = np.percentile(steps, 30, method="lower") if steps else LOOSEST * em
        # By hand, lines are as far apart as the paper's.
        self._step = min(usual, LOOSEST * em) if len(steps) < 4 else usual
        self.has_prose, self._has_body = bool(prose), len(prose) > 1

    def column(self, line: Stretch) -> tuple[int, int]:
        """How far lines over and under this one reach, without reaching into a column beside it."""
        left, top, right, bottom = self._boxes.T
        own, reach = line.box, 4 * self.em
        level = (top < own.bottom + reach) & (bottom > own.top - reach)
        level &= right - left > NARROWEST * self.em
        shares = (left < own.right) & (right > own.left)
        near = shares & level
        start = right[level & (right <= left[near].min(initial=own.left))].max(initial=-(2**40))
        end = left[level & (left >= right[near].max(initial=own.right))].min(initial=2**40)
        within = shares & (left >= start) & (right <= end)
        return left[within].min(initial=own.left), right[within].max(initial=own.right)

    def heading_level(self, line: Stretch) -> int:
        """0 if it is none."""
        text, size, bold = line.text, line.em / self.em, line.is_all("bold")
        wordy = sum(map(str.isalpha, text)) > max(len(text) / 2, 3) and len(line.row) < 6
        if not (line.words and wordy and self._has_body) or len(text) > LONGEST_HEADING:
            return 0
        section = _SECTION.match(text)
        if line.typed:
            stands_out = size > LARGER or (bold and (size > LARGER_BOLD or bool(section)))
        else:
            stands_out = (size > LARGER_SEEN and text[0].isalnum() and not text[0].islower()) or (
                bold and not _NAMED.match(text)
            )
        if not stands_out or text[-1] in ".,;":
            return 0
        return min(section[1].count(".") + 1, 6) if section else 1 if size > 1.3 else 2

    def is_one_heading(self, before: Stretch, line: Stretch) -> bool:
        """Of two close lines that are each a heading."""
        alike = abs(line.em / before.em - 1) < (0.05 if line.typed else 0.25)
        return alike and not (
            _SECTION.match(line.text) and (line.typed or _SECTION.match(before.text))
        )

    def is_open(self, line: Stretch, next_word: str = "") -> bool:
        """Whether ``next_word`` had no room on it."""
        start, end = self.column(line)
        room = (end - line.box.right) / line.em
        return room < CHARACTER * (len(next_word) + 3) and end - start > NARROWEST * line.em

    def runs_on(self, before: Stretch, line: Stretch, hanging: bool) -> bool:
        """``hanging`` if the line ``before`` has a marker, so that the next may be indented."""
        if before.typed != line.typed or (line.typed and abs(line.em / before.em - 1) > 0.05):
            return False
        full = self.is_open(before, line.text.split()[0] if line.words else "xxxx")
        mid_sentence = _starts_small(line) and not _ENDS.search(before.text)
        if line.box.bottom < before.box.top:  # At the top of the next column.
            return mid_sentence or (full and continues(before, line))
        if _step(before, line) > self._step + PARAGRAPH_SPACE * self.em:
            return False
        indent = (line.box.left - before.box.left) / self.em
        if not line.words:
            low = line.box.bottom - line.box.top < TALLEST_INLINE * line.em
            return full and low and abs(indent) < INDENT + 2 * hanging and continues(before, line)
        if line.is_all("bold") != before.is_all("bold"):
            return full and indent > -INDENT and continues(before, line)
        if mid_sentence:
            return abs(indent) < NARROWEST
        return full and -DEEPEST_INDENT < indent < INDENT + DEEPEST_INDENT * hanging


def continues(before: Stretch, line: Stretch) -> bool:
    """Whether the words say so, where the lines' places cannot."""
    return not _ENDS.search(before.text) or _starts_small(line)


def _starts_small(line: Stretch) -> bool:
    return line.row[0] in line.words and line.text[0].islower()


def _step(before: Stretch, line: Stretch) -> float:
    """From one line to the next. Either may have nothing that rises, or nothing that descends."""
    one, other = (own.box_of(tuple(own.words) or own.row) for own in (before, line))
    return min(other.top - one.top, other.bottom - one.bottom)
