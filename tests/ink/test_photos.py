"""The ink is found on the papers and under the light that people have."""

import cv2
import numpy as np
import pytest

from ocr2tex import InkOptions, Ocr2TexError, Recognizer, Result, recognize
from ocr2tex.training.synthesis.rendering import Camera, photograph
from tests import pen

LATEX = r"\frac{3.5}{x - 2} = 8 \div 4"
CONDITIONS = {
    "plain": {},
    "shadow": {"shadow": 0.55},
    "faint pencil": {"contrast": 0.2, "noise": 1.5},
    "JPEG noise": {"jpeg_quality": 20, "noise": 6},
    "ruled": {"paper": "ruled"},
    "squared": {"paper": "squared"},
    "blackboard": {"paper": "blackboard"},
    "turned left": {"skew": -15},
    "turned right on ruled paper": {"skew": 12, "paper": "ruled"},
    "small": {"unit": 20, "pen": 1},
    "large with a marker": {"unit": 220, "pen": 20},
    "large with a hairline": {"unit": 200, "pen": 2, "blur": 0},
    "filling the frame": {"margin": 0.05},
}


@pytest.mark.parametrize("condition", CONDITIONS)
def test_condition(condition):
    assert recognize(pen.photo(LATEX, **CONDITIONS[condition])).latex == LATEX


@pytest.mark.parametrize("colour", [(220, 30, 30), (30, 60, 200), (40, 170, 70), (250, 160, 20)])
def test_coloured_pen(colour):
    ink = 1 - pen.drawing(LATEX)[..., None] / 255
    assert recognize(240 * (1 - ink) + ink * colour).latex == LATEX


def test_show_through_is_not_ink():
    front = pen.photo(LATEX)
    back = cv2.resize(pen.drawing("1234 + 5678")[:, ::-1], front.shape[::-1])
    assert recognize(front * (0.87 + 0.13 * cv2.blur(back, (5, 5)) / 255)).latex == LATEX


@pytest.mark.parametrize("grain", [2, 40])
def test_tiny_writing_on_a_page_with_holes_on_a_desk(grain):
    rng = np.random.default_rng(0)
    desk = cv2.resize(rng.normal(70, grain, (300, 400)), (3200, 2400))
    writing = pen.drawing(LATEX, unit=44, pen=3)
    desk[300:2200, 500:2700] = 215
    desk[900 : 900 + len(writing), 1300 : 1300 + writing.shape[1]] *= 0.25 + 0.75 * writing / 255
    for y in (800, 1600):
        cv2.circle(desk, (620, y), 28, 60, -1)
    result = recognize(desk.clip(0, 255).astype(np.uint8))
    assert result.latex == LATEX
    assert result.lines[0].box[:2] == pytest.approx((1344, 944), abs=8)


def test_specks_go_and_dots_stay():
    image = pen.photo(LATEX, margin=4)
    for point in ((30, 40), (500, 25), (80, 420), (700, 440)):
        cv2.circle(image, point, 2, 60, -1)
    assert recognize(image).latex == LATEX


def test_a_fraction_bar_from_edge_to_edge_is_no_ruling():
    latex = r"\frac{2 + 3 + 4}{5 + 6 + 7}"
    assert recognize(pen.photo(latex, margin=0)).latex == latex


@pytest.mark.parametrize(
    "options",
    [
        {"blur": "mean", "blur_size": 3},
        {"blur": "median"},
        {"threshold": "gaussian"},
        {"threshold": "mean", "threshold_size": 31},
        {"threshold": "otsu", "dilation_size": 2},
    ],
)
def test_other_blurs_and_thresholds(options):
    assert Recognizer(ink=InkOptions(**options)).recognize(pen.photo(LATEX)).latex == LATEX


@pytest.mark.parametrize("options", [{"dilation_size": 60}, {"blur_size": 101}])
def test_kernel_sizes_take_effect(options):
    assert Recognizer(ink=InkOptions(**options)).recognize(pen.photo(LATEX)) != recognize(
        pen.photo(LATEX)
    )


@pytest.mark.parametrize("options", [{"blur": "box"}, {"threshold": ""}, {"blur_size": 0}])
def test_bad_options_are_refused(options):
    with pytest.raises(Ocr2TexError, match=next(iter(options))):
        InkOptions(**options)


@pytest.mark.parametrize(("rim", "level"), [(5, 255), (5, 0), (40, 30), (900, 15)])
def test_a_border_or_a_surround_hides_nothing(rim, level):
    assert recognize(np.pad(pen.photo(LATEX), rim, constant_values=level)).latex == LATEX


def test_light_writing_in_a_white_frame():
    assert recognize(np.pad(255 - pen.drawing(LATEX), 20, constant_values=255)).latex == LATEX


def test_a_line_in_a_hard_shadow_is_read():
    page = pen.page(["2 + 3 = 5", "4 + 5 = 9"], gap=80) * 0.7 + 40
    page[len(page) // 2 :] *= 0.3
    assert [line.latex for line in recognize(page.astype(np.uint8)).lines] == [
        "2 + 3 = 5",
        "4 + 5 = 9",
    ]


def test_dark_and_light_writing_of_two_sizes_in_one_picture():
    small, large = pen.drawing("2 + 3", unit=24), 255 - pen.drawing("4 + 5", unit=90, pen=6)
    picture = pen.placed((700, 800), (small, 60, 40), (large, 60, 300))
    assert [line.latex for line in recognize(picture).lines] == ["2 + 3", "4 + 5"]


def test_a_dot_accent_and_ink_at_the_edge_are_kept():
    latex = r"\dot{x} = 2x + 5"
    assert recognize(pen.photo(latex, margin=0)).latex == latex


@pytest.mark.parametrize("paper", ["plain", "ruled", "squared", "blackboard"])
def test_a_picture_with_no_writing_is_empty(paper):
    camera = Camera(paper=paper, shadow=0.4)
    blank = photograph(np.zeros((500, 700), np.uint8), 40, camera, np.random.default_rng(0))
    assert recognize(blank) == Result()


def test_a_long_straight_fraction_bar_stays_whole():
    sheet = pen.placed(
        (330, 900),
        (pen.drawing("23456 + 78 - 345 + 62", margin=0), 120, 60),
        (pen.drawing("27 + 4", margin=0), 350, 180),
    )
    sheet[148:151, 80:820] = 0
    photo = (sheet * 0.7 + np.random.default_rng(0).uniform(30, 36, sheet.shape)).astype(np.uint8)
    assert recognize(photo).latex == r"\frac{23456 + 78 - 345 + 62}{27 + 4}"
