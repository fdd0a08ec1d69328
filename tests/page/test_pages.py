"""Pages are read as they are laid out."""

import cv2
import numpy as np
import pytest

from ocr2tex import Result, recognize
from ocr2tex.plots import stages
from tests import pen

LATEX = "3x + 24 - 7 = 56"


def lines_of(picture):
    return [line.latex for line in recognize(picture).lines]


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_turned_writing_is_read_and_its_boxes_stay_where_it_is(turns):
    image = np.rot90(pen.drawing(LATEX), turns).copy()
    result = recognize(image)
    assert result.latex == LATEX
    ys, xs = np.nonzero(image < 128)
    assert result.lines[0].box == pytest.approx(
        (xs.min(), ys.min(), xs.max() + 1, ys.max() + 1), abs=2
    )


@pytest.mark.parametrize("latex", ["6", "9", "69", "8 + 0", "6 + 9"])
def test_upright_writing_that_reads_either_way_is_not_turned(latex):
    assert recognize(pen.drawing(latex)).latex == latex


def test_each_line_has_its_own_slope():
    first, second = (pen.drawing(LATEX, skew=skew, margin=0) for skew in (-9, 10))
    assert lines_of(pen.placed((420, 700), (first, 30, 20), (second, 30, 230))) == [LATEX] * 2


def test_tight_lines_with_a_minus_between_them_are_no_fraction():
    lines = ["23 + 45 = 68", "57 - 34 = 23", "62 + 27 = 89"]
    assert lines_of(pen.page(lines, gap=10)) == lines


@pytest.mark.parametrize(("left", "right"), [("x = 2", "y = 3"), ("y = 2x + 5", "(3)")])
def test_a_wide_gap_sets_statements_apart(left, right):
    picture = pen.placed((170, 900), (pen.drawing(left), 10, 10), (pen.drawing(right), 600, 10))
    result = recognize(picture)
    assert result.latex == rf"{left} \qquad {right}"
    assert Result.from_dict(result.to_dict()) == result


def test_columns_are_read_one_after_the_other():
    left, right = ([f"{n}3 + 45 + 67 + 28 = 3{n}" for n in numbers] for numbers in ("2345", "6789"))
    picture = pen.placed((520, 2100), (pen.page(left, 60), 0, 10), (pen.page(right, 60), 1100, 10))
    assert lines_of(picture) == left + right


def test_a_block_above_and_to_the_right_of_another_is_no_second_column():
    upper, lower = ["23 + 45 = 68", "57 - 34 = 23"], ["62 + 27 = 89", "96 - 42 = 54"]
    picture = pen.placed((560, 1300), (pen.page(upper, 60), 700, 0), (pen.page(lower, 60), 0, 300))
    assert lines_of(picture) == upper + lower


def test_an_underline_and_a_diagram_are_no_symbols():
    picture = pen.placed((520, 700), (pen.drawing(LATEX, margin=0), 40, 40))
    cv2.line(picture, (35, 105), (330, 108), 0, 2)
    cv2.polylines(picture, [np.array([(100, 220), (100, 480), (480, 480)])], False, 0, 2)
    xs = np.arange(100, 460)
    cv2.polylines(picture, [np.stack([xs, 350 + 90 * np.sin(xs / 50)], 1).astype(int)], False, 0, 2)
    assert lines_of(picture) == [LATEX]


def test_writing_that_is_not_read_has_a_box_and_lowers_the_confidence(monkeypatch):
    picture = pen.page(["2 + 3", "4 + 5"], gap=120)
    first, second = recognize(picture).lines
    monkeypatch.setattr("ocr2tex.pipeline.stages.without_debris", lambda lines, *_: lines[:1])
    result = recognize(picture)
    assert result.lines == (first,)
    assert result.confidence == pytest.approx(0.7 * first.confidence)
    for box in result.unread:
        assert box.top >= second.box.top - 2
    assert min(box.left for box in result.unread) == pytest.approx(second.box.left, abs=2)
    assert Result.from_dict(result.to_dict()).unread == result.unread
    assert (np.asarray(result.draw()) == (150, 40, 190)).all(2).any()


def test_a_page_reads_the_same_on_one_thread_and_on_several(cores):
    page, found = pen.page(["2 + 3", "4 + 5", "6 + 7"], gap=90), []
    for threads in (1, 3):
        cores(threads)
        found.append(recognize(page).lines)
    assert found[0] == found[1]
    assert [line.latex for line in found[1]] == ["2 + 3", "4 + 5", "6 + 7"]


def test_a_table_of_statements_is_read_row_by_row():
    left, right = pen.page(["2 + 3 = 5", "6 + 2 = 8"]), pen.page(["7 - 4 = 3", "9 - 7 = 2"])
    assert lines_of(pen.placed((220, 950), (left, 0, 10), (right, 560, 10))) == [
        r"2 + 3 = 5 \qquad 7 - 4 = 3",
        r"6 + 2 = 8 \qquad 9 - 7 = 2",
    ]


def test_tall_brackets_are_no_drawing_and_hold_their_rows():
    matrix = pen.printed("$ mat(1, 2, 3; 4, 5, 6; 7, 8, 9; 2, 4, 6) $", 250)
    rows = r"1 & 2 & 3 \\ 4 & 5 & 6 \\ 7 & 8 & 9 \\ 2 & 4 & 6"
    assert lines_of(matrix) == [rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"]


def test_a_line_that_the_picture_cuts_off_is_left_out():
    page = pen.page(["8x + 35 = 92", LATEX], gap=80)
    assert lines_of(page[66:]) == [LATEX]


@pytest.mark.parametrize("cut", [48, 50, 52, 54, 56])
def test_the_tops_of_the_next_line_are_left_out_though_a_margin_was_added(cut):
    page = pen.page([LATEX, "8x + 35 = 92 - 16"], gap=40)
    assert lines_of(np.pad(page[:-cut], 12, constant_values=255)) == [LATEX]


def test_a_long_bar_holds_a_fraction_whose_parts_stand_far_from_it():
    parts = [pen.drawing(part, margin=0) for part in ("23 + 4", "57 - 34 + 9", "62 + 8")]
    bars = [(np.zeros((3, 440), np.uint8), 100, 116), (np.zeros((3, 560), np.uint8), 40, 266)]
    rows = [(part, 320 - part.shape[1] // 2, 20 + 150 * row) for row, part in enumerate(parts)]
    expected = r"\frac{\frac{23 + 4}{57 - 34 + 9}}{62 + 8}"
    assert lines_of(pen.placed((400, 640), *rows, *bars)) == [expected]


def test_a_figure_alone_is_unread_rather_than_nothing(monkeypatch):
    monkeypatch.setattr("ocr2tex.page.runs._is_figure", lambda _, mark, *__: mark >= 0)
    result = recognize(pen.drawing(LATEX))
    assert (result.lines, len(result.unread) > 0) == ((), True)


def test_the_stages_are_shown_as_they_were_worked_on(monkeypatch):
    shown = []
    monkeypatch.setattr(stages, "stages_of", lambda region: shown.append(region) or {})
    recognize(np.rot90(pen.page([LATEX, LATEX], gap=90))).draw(stages=True)
    (region,) = shown
    assert (region.ink.mask.shape[1] > len(region.ink.mask), len(region.lines)) == (True, 2)
