import numpy as np
import pytest

from ocr2tex import recognize
from ocr2tex.ink.marks import symbol_height
from ocr2tex.inputs.fences import tall_fences
from tests import pen

VECTOR = np.array(
    [(0, 0, 8, 60), (14, 2, 18, 12), (14, 24, 18, 34), (14, 47, 18, 57), (25, 0, 33, 60)]
)


def test_brackets_beside_rows_are_fences():
    assert tall_fences(VECTOR).tolist() == [True, False, False, False, True]


def test_a_one_beside_a_colon_is_no_fence():
    ratio = np.array([(0, 0, 4, 30), (10, 8, 13, 11), (10, 22, 13, 25), (20, 0, 24, 30)])
    assert not tall_fences(ratio).any()


def test_symbol_height_is_the_entries_even_where_the_fences_hold_most_ink():
    assert symbol_height(VECTOR, np.array([150, 20, 20, 20, 150])) == 10


@pytest.mark.parametrize("body", [r"2 \\ 6 \\ 3 \\ 8", r"2 & 3 \\ 6 & 8"])
def test_pen_matrix_of_few_strokes_is_drawn_at_the_size_of_its_entries(body):
    latex = rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"
    assert recognize(pen.strokes(latex)).latex == latex
