import random

import numpy as np

from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import numbered, to_edges
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.company import in_a_box, side_by_side


def formula(latex):
    labels, edges = to_edges(numbered(read_latex(latex)))
    strokes = [np.array([[index, 0], [index + 0.8, 1]]) for index in range(len(labels))]
    return PenFormula(labels, edges, [[stroke] for stroke in strokes])


def test_a_box_holds_the_whole_formula():
    boxed = in_a_box(formula("x^2+1"), random.Random(0))
    assert boxed.latex == r"\boxed{x^{2} + 1}"
    frame, *symbols = boxed.boxes()
    assert all((frame[:2] < own[:2]).all() and (own[2:] < frame[2:]).all() for own in symbols)


def test_a_neighbour_follows_the_last_symbol_of_the_baseline_after_a_wide_gap():
    both = side_by_side(formula("a^2"), formula("=b_1"), random.Random(0))
    assert both.latex == "a^{2} = b_{1}"
    assert both.boxes()[2, 0] - both.boxes()[1, 2] >= 2


def test_several_lines_stay_alone():
    lines, rng = formula(r"a \\ b"), random.Random(0)
    assert in_a_box(lines, rng) is lines
    assert side_by_side(lines, formula("c"), rng) is lines
    assert side_by_side(formula("c"), lines, rng).latex == "c"
