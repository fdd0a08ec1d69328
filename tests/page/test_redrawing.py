from unittest.mock import patch

import numpy as np
import pytest

from ocr2tex import Recognizer, recognize
from ocr2tex.ink.marks import pen_width
from ocr2tex.modes.glance import whole_line
from ocr2tex.modes.redrawing import STRETCH, redrawings
from tests import pen


def line(width):
    return whole_line([pen.ink_of(pen.drawing("8 + 6", pen=width))])


def test_a_thick_pen_is_thinned_first():
    thin, wide, narrow = redrawings(thick := line(4))
    assert pen_width(thin.mask) == pytest.approx(pen_width(thick.mask) - 1.2, abs=0.5)
    widths = [own.mask.shape[1] / thick.mask.shape[1] for own in (thin, wide, narrow)]
    assert widths == pytest.approx([1, STRETCH, 1 / STRETCH], abs=0.01)


def test_a_fine_pen_is_only_made_wider():
    (wide,) = redrawings(fine := line(1))
    assert wide.mask.sum() > fine.mask.sum()


@pytest.mark.parametrize(
    ("source", "which"), [(pen.drawing, 0), (pen.drawing, 1), (pen.drawing, 2), (pen.strokes, -1)]
)
def test_a_redrawn_line_has_its_boxes_where_the_ink_is(source, which):
    plain = recognize(drawn := source("2x + 34 = 57"))
    with patch("ocr2tex.recognizer.surest", lambda first, others, below: list(others)[which]):
        redrawn = recognize(drawn)
    assert redrawn.latex == plain.latex
    boxes = np.array([[symbol.box for symbol in result.symbols] for result in (plain, redrawn)])
    assert abs(boxes[0] - boxes[1]).max() <= 2
    assert not redrawn.unread


@pytest.mark.parametrize(("below", "readings"), [(0.3, 1), (1.0, 4)])
def test_a_drawing_is_read_again_only_while_it_is_in_doubt(monkeypatch, below, readings):
    monkeypatch.setattr("ocr2tex.recognizer.REDRAWN_BELOW", below)
    with patch.object(Recognizer, "_glance", autospec=True, side_effect=Recognizer._glance) as read:
        assert recognize(pen.drawing("2 + 3")).latex == "2 + 3"
    assert read.call_count == readings


@pytest.mark.parametrize("shape", [(1, 1), (40, 1), (1, 40), (2, 2)])
def test_a_speck_or_a_hairline_can_be_redrawn(monkeypatch, shape):
    monkeypatch.setattr("ocr2tex.recognizer.REDRAWN_BELOW", 1.0)
    sheet = pen.placed((90, 90), (np.zeros(shape, np.uint8), 20, 20))
    assert len(recognize(sheet).symbols) <= 1
