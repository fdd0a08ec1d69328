"""Writing on a tablet's paper or a scan's ruling is found, and paper alone is nothing."""

import random

import cv2
import numpy as np
import pytest

from ocr2tex import Result, recognize
from ocr2tex.ink.ruling import without_ruling
from tests import pen

LINES = ["23 + 45 = 68", "x^{2} - 4x = 7", "57 - 34 = 23", "3y + 2 = 8"]
FAINT, BLACK = (205, 215, 230), (0, 0, 0)


def paper(kind, colour, rng, margin=0):
    sheet, step = np.full((900, 800, 3), 255, np.uint8), rng.randint(34, 58)
    xs, ys = (range(margin + rng.randint(0, 9), side - margin, step) for side in (800, 900))
    for y in ys if kind != "dotted" else ():
        cv2.line(sheet, (margin, y), (800 - margin, y), colour, 1)
    for x in xs if kind == "squared" else ():
        cv2.line(sheet, (x, margin), (x, 900 - margin), colour, 1)
    for point in [(x, y) for x in xs for y in ys] if kind == "dotted" else ():
        cv2.circle(sheet, point, 2, colour, -1)
    return sheet


def written_on(sheet, rng, *, highlighter=False):
    """The sheet with ``LINES`` on it, and the middle height of each."""
    middles = []
    for number, latex in enumerate(LINES):
        ink = pen.drawing(latex, unit=44, pen=3, margin=0.2)[..., None] / 255
        left, top = rng.randint(90, 150), 110 + 180 * number + rng.randint(0, 40)
        window = sheet[top : top + len(ink), left : left + ink.shape[1]]
        if highlighter and number % 2:
            window[:] = np.minimum(window, rng.choice([(255, 235, 130), (160, 240, 190)]))
        window[:] = window * ink
        middles.append(top + len(ink) / 2)
    return sheet, middles


def assert_found(result, middles, least_right):
    assert [(line.box.top + line.box.bottom) / 2 for line in result.lines] == pytest.approx(
        middles, abs=20
    )
    assert sum(line.latex in LINES for line in result.lines) >= least_right
    assert result.unread == ()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["squared", "dotted", "ruled"])
def test_writing_on_tablet_paper_with_a_highlighter(kind, seed):
    rng = random.Random(seed)
    sheet, middles = written_on(paper(kind, FAINT, rng, margin=40), rng, highlighter=True)
    assert_found(recognize(sheet), middles, 3)


@pytest.mark.parametrize(("seed", "skew"), [(0, 0), (1, 0.6), (2, -1.1)])
@pytest.mark.parametrize("kind", ["squared", "dotted", "ruled"])
def test_a_scan_whose_ruling_is_as_black_as_the_ink(kind, seed, skew):
    rng = random.Random(seed)
    sheet, middles = written_on(paper(kind, BLACK, rng), rng)
    turn = cv2.getRotationMatrix2D((300, 450), skew, 1)
    scan = cv2.warpAffine(sheet[..., 0], turn, (800, 900), borderValue=255)
    assert_found(recognize(scan > 170), middles, 2)


@pytest.mark.parametrize("colour", [FAINT, BLACK])
@pytest.mark.parametrize("kind", ["squared", "dotted", "ruled"])
def test_paper_alone_gives_nothing_read_and_nothing_unread(kind, colour):
    assert recognize(paper(kind, colour, random.Random(0))) == Result()


@pytest.mark.parametrize(
    "math",
    [
        "(a b c d e f)/(a b c d e f) / ((a b c d e f)/(a b c d e f))",
        "norm(x) + norm(y) = abs(1111)",
        "mat(1, dots.c, 2, dots.c, 3; dots.v, dots.down, dots.v, dots.down, dots.v; "
        "4, dots.c, 5, dots.c, 6; dots.v, dots.down, dots.v, dots.down, dots.v)",
    ],
)
def test_bars_and_dots_of_mathematics_are_no_ruling(math):
    assert without_ruling(image := pen.printed(f"$ {math} $", 300)) is image


def test_a_halftone_picture_hides_no_line():
    ys, xs = np.indices((600, 700))
    tone = 0.5 + 0.35 * np.sin(xs / 90) * np.cos(ys / 70)
    screen = np.where((np.cos(xs * 1.4) + np.cos(ys * 1.4) + 2) / 4 > tone, 0, 255).astype("u1")
    lines = pen.drawing(LINES[0]), pen.drawing(LINES[2])
    page = pen.placed((1300, 900), (lines[0], 60, 30), (screen, 90, 350), (lines[1], 60, 1120))
    assert [line.latex for line in recognize(page).lines] == [LINES[0], LINES[2]]


def test_grain_and_show_through_are_not_unread():
    front = pen.notes([(0, 3, f"${line}$") for line in LINES], noise=6)
    back = cv2.resize(pen.page(LINES * 2)[:, ::-1], front.shape[::-1])
    result = recognize(front * (0.87 + 0.13 * cv2.blur(back, (3, 3)) / 255))
    assert ([line.latex for line in result.lines], result.unread) == (LINES, ())
