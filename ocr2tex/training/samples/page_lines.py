"""Cuts a real page into more real lines, by matching what is read on it with its label's lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.elements import Line, box_around
from ocr2tex.evaluation.metrics import edit_distance
from ocr2tex.evaluation.pages import content_of
from ocr2tex.ink.marks import odd
from ocr2tex.result import Result

#: A wide gap cuts a written line into up to this many lines of a result.
MOST_PARTS = 3
#: As shares of a label's tokens: with more misread it may be another line's, and with more missing
#: or added the cut has lost ink or taken in a neighbour's.
MISREAD, MISSING = 0.4, 0.15
#: In tokens: shorter labels fit too many lines.
SHORTEST = 3
#: In symbol heights: the paper that is kept around a line.
RIM = 0.5


class Match(NamedTuple):
    """Some lines of a result that spell a line of the label, with that share of tokens misread."""

    misread: float
    label: int
    lines: range


def cut_lines(
    image: np.ndarray, lines: Sequence[Line], markdown: str
) -> Iterator[tuple[np.ndarray, str]]:
    """The picture and the Markdown of each line of the label that is found among ``lines``."""
    labels = [text.strip() for text in markdown.splitlines()]
    used_labels, used_lines = set[int](), set[int]()
    for match in sorted(_matches(lines, labels), key=lambda match: match.misread):
        if match.label not in used_labels and used_lines.isdisjoint(match.lines):
            used_labels.add(match.label)
            used_lines.update(match.lines)
            yield _alone(image, lines, match.lines), labels[match.label]


def _matches(lines: Sequence[Line], labels: Sequence[str]) -> Iterator[Match]:
    read = [content_of(Result((line,)).markdown)[1] for line in lines]
    wanted = [content_of(label)[1] for label in labels]
    for row in _rows(lines):
        found = [token for index in row for token in read[index]]
        for label, tokens in enumerate(wanted):
            if len(tokens) >= SHORTEST and abs(len(found) / len(tokens) - 1) <= MISSING:
                misread = edit_distance(tokens, found) / len(tokens)
                if misread <= MISREAD:
                    yield Match(misread, label, row)


def _rows(lines: Sequence[Line]) -> Iterator[range]:
    """Each line alone, and with those that follow it side by side."""
    for start in range(len(lines)):
        yield range(start, start + 1)
        for last in range(start + 1, min(start + MOST_PARTS, len(lines))):
            before, box = lines[last - 1].box, lines[last].box
            if (
                box.left < before.right
                or not before.top < (box.top + box.bottom) / 2 < before.bottom
            ):
                break
            yield range(start, last + 1)


def _alone(image: np.ndarray, lines: Sequence[Line], row: range) -> np.ndarray:
    """The page around the lines of ``row``, with paper painted over the other lines' symbols."""
    own = [symbol.box for index in row for symbol in lines[index].symbols]
    unit = float(np.median([box.bottom - box.top for box in own]))
    painted = np.zeros(image.shape[:2], bool)
    every = [symbol.box for line in lines for symbol in line.symbols]
    for boxes, spread, value in ((every, 2, True), (own, 1, False)):  # Strokes have soft edges.
        for left, top, right, bottom in np.add(boxes, spread * np.array([-1, -1, 1, 1])).clip(0):
            painted[top:bottom, left:right] = value
    rim = round(RIM * unit)
    left, top, right, bottom = np.add(box_around(own), (-rim, -rim, rim, rim)).clip(0)
    picture, painted = (layer[top:bottom, left:right].copy() for layer in (image, painted))
    picture[painted] = cv2.medianBlur(picture, min(odd(2 * unit), 255))[painted]
    return picture
