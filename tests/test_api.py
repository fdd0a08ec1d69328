import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ocr2tex import Ocr2TexError, Recognizer, Result, recognize
from ocr2tex.modes.choice import MODES
from tests import pen

LATEX = r"\frac{x}{2} + 7"


@pytest.mark.parametrize("mode", MODES)
def test_result_has_lines_symbols_boxes_and_confidences(mode, capfd):
    image = pen.drawing(LATEX)
    result = recognize(image, mode=mode)
    assert str(result) == result.latex == result.lines[0].latex == LATEX
    assert [symbol.label for symbol in result.symbols] == [r"\frac", "x", "2", "+", "7"]
    assert [(s.parent, s.relation) for s in result.symbols[1:3]] == [(0, "above"), (0, "below")]
    ys, xs = np.nonzero(image < 128)
    assert result.lines[0].box == pytest.approx(
        (xs.min(), ys.min(), xs.max() + 1, ys.max() + 1), abs=1
    )
    assert 0.5 < result.confidence <= 1
    for part in (*result.lines, *result.symbols):
        assert part.confidence + sum(other.confidence for other in part.alternatives) <= 1 + 1e-6
    assert Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    assert capfd.readouterr() == ("", "")


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        recognize(pen.drawing("2")).symbols[0].label = "3"


def test_an_ambiguous_symbol_offers_its_other_readings():
    (line,) = recognize(pen.drawing("x")).lines
    readings = {line.latex, *(other.latex for other in line.symbols[0].alternatives)}
    assert {"x", "X"} <= readings
    assert line.alternatives


def test_boxes_in_a_skewed_photo_lie_on_the_ink():
    image = pen.drawing("23 + 45 + 67 = 8", skew=14)
    covered = np.zeros(image.shape, bool)
    for left, top, right, bottom in (symbol.box for symbol in recognize(image).symbols):
        covered[top:bottom, left:right] = True
    assert covered[image < 128].mean() > 0.98
    assert covered.mean() < 0.15


@pytest.mark.parametrize("mode", MODES)
def test_threads_that_share_a_recognizer_get_the_same_results(mode):
    recognizer, images = Recognizer(), [pen.photo(f"{n} + x^{{{n}}}") for n in range(2, 8)] * 3
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda image: recognizer.recognize(image, mode=mode), images))
    assert together == [recognizer.recognize(image, mode=mode) for image in images]


def test_an_unknown_mode_is_refused():
    with pytest.raises(Ocr2TexError, match="mode must be one of layout, seq2seq"):
        recognize(pen.drawing("2"), mode="magic")


def test_pictures_show_the_boxes_the_stages_and_the_attention():
    result = recognize(pen.drawing(LATEX), mode="seq2seq")
    boxes, stages, attention = result.draw(), result.draw(stages=True), result.draw_attention()
    assert stages.height / stages.width > 3 * boxes.height / boxes.width
    for picture in (boxes, attention):
        assert np.ptp(np.asarray(picture), axis=2).max() > 100
    with pytest.raises(Ocr2TexError, match="seq2seq"):
        recognize(pen.drawing("2")).draw_attention()


def test_an_empty_result_can_be_drawn():
    assert recognize(np.zeros((20, 30))).draw(stages=True).width > 0
