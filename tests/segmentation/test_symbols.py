import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr2tex import recognize
from ocr2tex.page.contours import as_one_line
from ocr2tex.segmentation.cover import best_covers
from tests import pen


def contours(image):
    return len(as_one_line(pen.ink_of(image)).boxes)


def test_symbols_in_several_parts_are_joined():
    image = pen.drawing(r"8 \div 2 \leq 4 = x")
    assert contours(image) == 11
    assert [s.label for s in recognize(image).symbols] == [
        "8",
        r"\div",
        "2",
        r"\leq",
        "4",
        "=",
        "x",
    ]


def test_symbols_that_touch_are_split():
    left, right = (255 - pen.drawing(digit, margin=0) for digit in "23")
    ink = np.zeros((90, 120), np.uint8)
    ink[20 : 20 + len(left), 20 : 20 + left.shape[1]] = left
    start = 20 + left.shape[1] - 8
    ink[20 : 20 + len(right), start : start + right.shape[1]] |= right
    assert contours(ink) == 1
    assert recognize(ink).latex == "23"


@pytest.mark.parametrize("gap", [14, 80])
def test_lines_come_in_reading_order_and_structures_stay_whole(gap):
    lines = [r"\frac{x + 2}{3} = 4", "5 - 2 = 3", r"\int_{0}^{2}xdx = 2", r"\sum_{n=2}^{5}n + 7"]
    result = recognize(pen.page(lines, gap))
    assert [line.latex for line in result.lines] == lines
    assert result.latex == r"\begin{gathered} " + r" \\ ".join(lines) + r" \end{gathered}"
    assert all(a.box.bottom <= b.box.top for a, b in itertools.pairwise(result.lines))


def test_a_page_of_a_thousand_symbols():
    lines = [
        " + ".join(str(23 + (row * 7 + column * 13) % 70) for column in range(9))
        for row in range(40)
    ]
    result = recognize(pen.page(lines))
    assert len(result.symbols) == 1040
    assert sum(line.latex == latex for line, latex in zip(result.lines, lines, strict=True)) >= 38


@given(st.dictionaries(st.integers(1, 31), st.floats(-5, 5), max_size=6))
def test_the_first_cover_is_the_best_of_all(extra):
    scored = {1 << bit: 0.0 for bit in range(5)} | extra
    pieces, scores = list(scored), list(scored.values())
    exact = [
        sum(scores[i] for i in chosen)
        for size in range(1, 6)
        for chosen in itertools.combinations(range(len(pieces)), size)
        if sum(pieces[i] for i in chosen) == 31 and sum(pieces[i].bit_count() for i in chosen) == 5
    ]
    covers = best_covers(pieces, scores, margin=100)
    assert covers[0][0] == pytest.approx(max(exact))
    assert all(sum(pieces[i] for i in cover) == 31 for _, cover in covers)
