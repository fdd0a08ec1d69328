from unittest.mock import patch

import numpy as np
import pytest
from PIL import Image

from ocr2tex import recognize
from ocr2tex.page.network import PageNetwork
from ocr2tex.pipeline.orientation import upright
from ocr2tex.pipeline.stages import Pipeline
from ocr2tex.reader.network import Frames
from tests import pen

EQUATIONS = [
    ["x + 6 = 9", "6x = 8", "x = 0"],
    ["y = 2x", "x = 3", "y = 6"],
    ["8 + 0 = 8", "9 - 6 = 3", "6 + 0 = 6"],
]


@pytest.mark.parametrize("angle", [-20, -10, 10, 20])
def test_a_sloping_formula_is_read_as_a_level_one(angle):
    drawing = Image.fromarray(pen.drawing(latex := "2x + 34 - 5y = 57"))
    sloping = drawing.rotate(angle, Image.BILINEAR, expand=True, fillcolor=drawing.getpixel((0, 0)))
    assert recognize(sloping).latex == latex


@pytest.mark.parametrize("turns", [1, 2, 3])
@pytest.mark.parametrize("latex", ["2x + 34 = 57", "27 + 4"])
def test_a_turned_formula_is_turned_back_and_read_once(turns, latex):
    with patch.object(Pipeline, "read_line", autospec=True, side_effect=Pipeline.read_line) as read:
        assert recognize(np.rot90(pen.drawing(latex), turns)).latex == latex
    assert read.call_count == 1


@pytest.mark.parametrize("paper", ["plain", "ruled"])
@pytest.mark.parametrize("lines", EQUATIONS)
def test_an_upright_photo_of_three_short_equations_stays_upright(lines, paper):
    photo = pen.notes([(0, 2.4, f"${line}$") for line in lines], paper=paper)
    assert [line.latex for line in recognize(photo).lines] == lines


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_pen_strokes_may_be_in_any_unit(scale):
    strokes = [(np.array(stroke) * scale + 0.5).tolist() for stroke in pen.strokes("2x + 3 = 7")]
    assert recognize(strokes).latex == "2x + 3 = 7"


def test_sideways_ink_of_which_the_reader_says_nothing_is_still_turned():
    blank = np.eye(1, 5)[None]
    ink = pen.ink_of(np.rot90(pen.drawing("x^{2} + 3x - 4 = 25")).copy())
    page = upright([ink], PageNetwork(), lambda line: Frames(blank, blank, np.zeros(1)))
    assert page.turns == 1
