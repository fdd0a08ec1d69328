import numpy as np
import pytest

from ocr2tex.reader.alphabet import CHARACTERS, Level, Track
from ocr2tex.training.samples.joined_strips import beside, boxed, stacked
from ocr2tex.training.samples.strips import Strip
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript


def strip(markdown, grey):
    """Its ink is a block of one grey, by which it can be found again."""
    return Strip(np.full((20, 40), grey, np.uint8), transcript(rows_of_markdown(markdown)))


def said(strip, track=Track.MIDDLE):
    return "".join(CHARACTERS[c] for c in strip.transcript[strip.transcript[:, 0] == track, 1])


def test_stacked_rows_are_said_on_the_track_where_they_stand():
    joined = stacked(strip("$f=$", 1), strip("$x$", 2), strip("else", 3))
    assert [said(joined, track) for track in Track] == ["x", "f=", "else"]
    lead, upper, lower = (np.argwhere(joined.strokes == grey).mean(0) for grey in (1, 2, 3))
    assert upper[0] < lead[0] < lower[0] and lead[1] < upper[1]
    assert joined.transcript[2:4, 2].tolist() == [Level.CELL, Level.PROSE]


@pytest.mark.parametrize(("first", "expected"), [("so", "so that"), ("$x$", "xthat")])
def test_only_words_side_by_side_have_a_space_between_them(first, expected):
    joined = beside(strip(first, 1), strip("that", 2), np.random.default_rng(0))
    assert said(joined) == expected
    assert joined.strokes[0, [0, 45, -1]].tolist() == [1, 0, 2]


def test_a_box_changes_the_picture_and_not_what_is_said():
    framed = boxed(strip("$x$", 200), np.random.default_rng(0))
    assert said(framed) == "x" and framed.strokes[1, 2:-2].all() and framed.strokes[2:-2, 1].all()
