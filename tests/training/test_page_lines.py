import pytest

from ocr2tex import recognize
from ocr2tex.training.samples.page_lines import cut_lines
from tests import pen

WRITTEN = ["2 + 3 = 5", "x^{2} = 4", "7 - 8 + 2"]


@pytest.fixture(scope="module")
def cut():
    image = pen.page(WRITTEN, gap=12)
    lines = recognize(image).lines
    return lambda *labels: {text: own for own, text in cut_lines(image, lines, "\n".join(labels))}


def test_each_line_gets_its_own_label_in_whatever_order_they_come(cut):
    found = cut(*(f"${latex}$" for latex in WRITTEN[::-1]))
    assert {text: f"${recognize(own).latex}$" for text, own in found.items()} == {
        f"${latex}$": f"${latex}$" for latex in WRITTEN
    }


def test_the_neighbours_are_painted_out(cut):
    picture = cut("$x^{2} = 4$")["$x^{2} = 4$"]
    assert picture[[0, -1]].min() > 200


def test_a_misread_line_keeps_its_true_label(cut):
    assert list(cut("$2 + 9 = 5$")) == ["$2 + 9 = 5$"]


@pytest.mark.parametrize("label", ["$2 + 3 = 5 + 0$", "$2 + 3$", "$a b c d e$", "", "$$"])
def test_a_label_that_no_line_fits_is_left_out(cut, label):
    assert not cut(label)


def test_a_line_is_used_once(cut):
    assert list(cut("$2 + 9 = 5$", "$2 + 3 = 5$")) == ["$2 + 3 = 5$"]
