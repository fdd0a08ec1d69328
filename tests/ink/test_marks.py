import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ocr2tex.ink.light import without_idle_colour
from ocr2tex.ink.marks import Marks, most_marks
from ocr2tex.page.contours import find_contours

MASKS = arrays(np.uint8, (9, 12), elements=st.sampled_from([0, 0, 255]), fill=st.nothing())
GREYS = np.random.default_rng(0).integers(0, 256, (9, 12), np.uint8)


@given(MASKS)
def test_the_quick_bound_is_never_under_the_number_of_marks(mask):
    assert len(Marks.of(mask)) <= most_marks(mask) <= cv2.countNonZero(mask)


def test_the_quick_bound_counts_a_solid_mark_once():
    assert most_marks(np.tile(np.pad(np.full((5, 5), 255, np.uint8), 2), (2, 3))) == 6


@given(MASKS, st.sampled_from([1, 2, 3]))
def test_marks_are_measured_by_their_own_pixels(mask, dilation):
    marks = find_contours(mask, dilation)
    own = [GREYS[marks.labels == index + 1] for index in range(len(marks))]
    assert marks.peaks(GREYS).tolist() == [greys.max() for greys in own]
    np.testing.assert_allclose(marks.means(GREYS), [greys.mean() for greys in own])
    np.testing.assert_equal(marks.painted(np.arange(len(marks) + 1)), marks.labels)
    np.testing.assert_equal(marks.mask(np.ones(len(marks), bool)), mask)


@given(MASKS, MASKS)
def test_marks_know_their_mask(mask, other):
    assert Marks.of(mask).are_of(mask)
    assert Marks.of(mask).are_of(other) == np.array_equal(mask, other)
    assert Marks.of(mask).are_of(mask[::-1]) == np.array_equal(mask, mask[::-1])


def test_one_coloured_pixel_keeps_the_colours():
    picture = cv2.merge([GREYS] * 3)
    np.testing.assert_equal(without_idle_colour(picture), GREYS)
    picture[4, 4, 2] ^= 1
    assert without_idle_colour(picture) is picture
