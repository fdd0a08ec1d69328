import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ocr2tex.ink.marks import Marks
from ocr2tex.page.contours import find_contours
from tests import pen

MASKS = arrays(np.uint8, (9, 12), elements=st.sampled_from([0, 0, 255]), fill=st.nothing())
GREYS = np.random.default_rng(0).integers(0, 256, (9, 12), np.uint8)


@given(MASKS, st.sampled_from([1, 2, 3]))
def test_marks_are_measured_by_their_own_pixels(mask, dilation):
    marks = find_contours(mask, dilation)
    own = [GREYS[marks.labels == index + 1] for index in range(len(marks))]
    assert marks.peaks(GREYS).tolist() == [greys.max() for greys in own]
    np.testing.assert_equal(marks.painted(np.arange(len(marks) + 1)), marks.labels)
    np.testing.assert_equal(marks.mask(np.ones(len(marks), bool)), mask)


@pytest.mark.parametrize("latex", ["x - 8", "c_1 + c_2", r"\frac{1}{8}"])
def test_a_frame_does_not_change_the_symbol_height(latex):
    plain = cv2.inRange(pen.drawing(latex, pen=1), 0, 200)
    framed = cv2.rectangle(plain.copy(), (9, 9), np.subtract(plain.shape[::-1], 9).tolist(), 255, 3)
    assert Marks.of(framed).unit == Marks.of(plain).unit
