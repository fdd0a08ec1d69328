from unittest.mock import patch

import numpy as np
import pytest
from PIL import Image

from ocr2tex import recognize
from ocr2tex.ink.marks import Marks
from ocr2tex.page.contours import find_contours
from ocr2tex.page.network import PageNetwork
from tests import pen


def read_and_maps(source):
    with patch.object(PageNetwork, "map", autospec=True, side_effect=PageNetwork.map) as mapped:
        return recognize(source).latex, mapped.call_count


@pytest.mark.parametrize("source", [pen.drawing, pen.strokes])
def test_a_short_sure_drawing_needs_no_page_network(source):
    assert read_and_maps(source(r"\frac{3}{7} + 2 = 5")) == (r"\frac{3}{7} + 2 = 5", 0)


@pytest.mark.parametrize("latex", ["2 + 3", "xy + 3ab = 4"])
def test_nor_do_few_symbols_or_letters_that_spell_nothing(latex):
    assert read_and_maps(pen.drawing(latex)) == (latex, 0)


@pytest.mark.parametrize("angle", [-20, -10, 10, 20])
def test_a_sloping_drawing_is_read_as_a_level_one(angle):
    drawing = Image.fromarray(pen.drawing(latex := "2x + 34 - 5y = 57"))
    sloping = drawing.rotate(angle, Image.BILINEAR, expand=True, fillcolor=drawing.getpixel((0, 0)))
    assert recognize(sloping).latex == latex


def test_photos_and_several_lines_need_it():
    assert read_and_maps(pen.photo("2 + 3"))[1] > 0
    assert read_and_maps(pen.page(["2 + 3", "7 - 4"], gap=14))[1] > 0


@pytest.mark.parametrize("word", ["if", "for", "where", "and", "or", "since", "but"])
def test_clear_letters_are_still_asked_whether_they_are_a_word(word):
    assert rf"\text{{ {word} }}" in recognize(pen.printed(f'$y = 2 "  {word}  " x > 3$')).latex


@pytest.mark.parametrize("turns", [1, 2, 3])
@pytest.mark.parametrize("latex", ["2x + 34 = 57", "27 + 4"])
def test_a_turned_drawing_is_not_taken_at_a_glance(turns, latex):
    assert recognize(np.rot90(pen.drawing(latex), turns)).latex == latex


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_the_gate_takes_pen_strokes_in_any_unit(scale):
    strokes = [(np.array(stroke) * scale + 0.5).tolist() for stroke in pen.strokes("2x + 3 = 7")]
    assert recognize(strokes).latex == "2x + 3 = 7"


def test_a_drawing_that_the_page_map_confirms_is_not_cut_into_lines(monkeypatch):
    monkeypatch.setattr("ocr2tex.modes.gate.NEEDLESS", 0)
    with patch("ocr2tex.recognizer.find_runs") as find_runs:
        assert read_and_maps(pen.drawing("2x + 34 = 57")) == ("2x + 34 = 57", 1)
    find_runs.assert_not_called()


@pytest.mark.parametrize("paper", [0, 255])
def test_the_marks_of_a_crisp_drawing_are_found_once(paper):
    crisp = np.where(pen.drawing("2 + 3") < 128, 255 - paper, paper).astype(np.uint8)
    with patch.object(Marks, "of", wraps=Marks.of) as found:
        assert recognize(crisp).latex == "2 + 3"
    assert found.call_count == 1


def test_marks_are_not_taken_for_those_of_another_mask():
    mask = np.uint8([[255, 0, 255], [255, 0, 0]])
    other = find_contours(mask[:, ::-1].copy(), 1, Marks.of(mask))
    assert sorted(other.boxes.tolist()) == [[0, 0, 1, 1], [2, 0, 3, 2]]
