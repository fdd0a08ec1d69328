import cv2
import numpy as np
import pytest

from ocr2tex.models import Models
from ocr2tex.page.lines import LevelLine
from ocr2tex.reader.alphabet import CHARACTER_INDEX, CHARACTERS, Level, Track
from ocr2tex.reader.network import Frames
from ocr2tex.training.samples.alignment import align
from ocr2tex.training.samples.forcing import forced
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript
from tests import pen


def unsure_frames(count, *peaks):
    characters = np.full((len(Track), count, len(CHARACTERS)), 1e-4)
    characters[..., 0] = 0.9
    for frame, character in peaks:
        characters[Track.MIDDLE, frame, [0, CHARACTER_INDEX[character]]] = 0.1, 0.3
    return Frames(characters, np.ones((len(Track), count, len(Level))), np.arange(count) * 10.0)


def test_a_forced_reading_puts_each_character_at_its_likeliest_frame():
    frames = unsure_frames(12, (2, "1"), (5, "1"), (7, "7"), (9, "x"))
    sure, xs = forced(frames, transcript(rows_of_markdown("$11x$")))
    assert xs.tolist() == [20, 50, 90]
    assert np.flatnonzero(sure.characters[Track.MIDDLE, :, 0] == 0).tolist() == [2, 5, 9]


def test_a_line_that_is_too_short_for_its_label_cannot_be_forced():
    assert forced(unsure_frames(2), transcript(rows_of_markdown("$11$"))) is None


@pytest.fixture(scope="module")
def line():
    return LevelLine.whole(pen.ink_of(pen.notes([(0, 0, r"Solve the $\frac{2}{2} + x = 5$")])))


def test_each_symbol_and_each_run_of_words_gets_its_own_ink(line):
    labels, _, owners = align(line, *rows_of_markdown(r"Solve the $\frac{2}{2} + X = 5$"), Models())
    assert labels == [r"\text{Solve the}", r"\frac", "2", "2", "+", "X", "=", "5"]
    boxes = [cv2.boundingRect((owners == n + 1).view(np.uint8)) for n in range(len(labels))]
    assert boxes[2][1] < boxes[1][1] < boxes[3][1]
    assert (lefts := [boxes[n][0] for n in (0, 1, 4, 5, 6, 7)]) == sorted(lefts)


def test_a_label_of_other_writing_is_not_aligned(line):
    assert (
        align(line, *rows_of_markdown(r"$\sqrt{a} - b \leq \pi^{7} \infty \alpha$"), Models())
        is None
    )
