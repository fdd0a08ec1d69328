import random
from dataclasses import replace

import numpy as np
import pytest

from ocr2tex import Ocr2TexError
from ocr2tex.ink.finder import Finder
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import Relation, walk
from ocr2tex.training.datasets.crohme import read_crohme
from ocr2tex.training.datasets.formula_lists import read_formula
from ocr2tex.training.samples.crops import owned_ink
from ocr2tex.training.samples.lines import outline_of
from ocr2tex.training.samples.sloppiness import sloppy
from ocr2tex.training.synthesis.formulas import FormulaSource
from ocr2tex.training.synthesis.printing import UNIT, Printer
from ocr2tex.training.synthesis.rendering import Camera, Rendering, photograph, render, screenshot
from ocr2tex.training.synthesis.typesetting import typeset
from symbol_cnn import SYMBOLS
from tests import pen

CROHME = b"""<ink><annotation type="truth">$x^2 \\cdot$</annotation>
<annotationXML><math><mrow><msup><mi xml:id="x">x</mi><mn xml:id="2">2</mn></msup>
<mo xml:id="d">.</mo></mrow></math></annotationXML>
<trace id="0">0 0 1, 9 9 1</trace><trace id="1">10 -6, 13 -1</trace><trace id="2">20 5</trace>
<trace id="3">50 50</trace><traceGroup>
<traceGroup><annotation>2</annotation>
<traceView traceDataRef="1"/><annotationXML href="2"/></traceGroup>
<traceGroup><annotation>x</annotation>
<traceView traceDataRef="0"/><annotationXML href="x"/></traceGroup>
<traceGroup><annotation>.</annotation>
<traceView traceDataRef="2"/><annotationXML href="d"/></traceGroup>
</traceGroup></ink>"""


@pytest.mark.parametrize("seed", range(20))
def test_symbols_stand_where_the_tree_says(seed):
    writing = typeset(read_latex(r"\frac{a^2}{b_3} + \sqrt{x}"), pen.BANK, random.Random(seed))
    boxes = writing.boxes()
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    for child, (parent, relation) in enumerate(writing.edges[1:], 1):
        across, down = centres[child] - centres[parent]
        assert {
            Relation.RIGHT: across > 0,
            Relation.SUP: across > 0 > down,
            Relation.SUB: across > 0 < down,
            Relation.ABOVE: down < 0,
            Relation.BELOW: down > 0,
            Relation.INSIDE: boxes[parent, 0] < centres[child, 0] < boxes[parent, 2],
        }[relation]


def test_each_symbols_pixels_are_known_after_a_skewed_photo_and_the_ink_step():
    writing = pen.write("23 + 45 - 67 + 8")
    drawn = render(writing, unit=70, pen=5, margin=2, skew=12)
    photo = photograph(drawn.image, 70, Camera(), np.random.default_rng(0))
    truth = owned_ink(Rendering(photo, drawn.owners), writing, Finder())
    masks = truth.symbol_masks()
    assert truth.complete
    np.testing.assert_allclose([mask.box for mask in masks], truth.line.boxes, atol=2)


def test_rare_formulas_reach_every_class():
    source, rng = (
        FormulaSource({"own": ["a + b = 1", r"[ x ] \ldots \infty , \hbar \angle"]}),
        random.Random(0),
    )
    seen = {n.label for _ in range(6000) for line in source.pick(rng, rare=1) for n in walk(line)}
    assert set(SYMBOLS) <= seen


@pytest.mark.parametrize("latex", [r"\heartsuit", r"\frac { } { 2 }", "^ 2", ""])
def test_formulas_that_cannot_be_written_are_left_out(latex):
    assert read_formula(latex) is None


def test_crohme_symbols_are_put_in_the_trees_order():
    writing = read_crohme(CROHME)
    assert writing.latex == r"x^{2} \cdot"
    assert writing.boxes()[:, 0].argsort().tolist() == [0, 1, 2]
    with pytest.raises(Ocr2TexError, match="names a symbol that has no strokes"):
        read_crohme(CROHME.replace(b'href="2"', b'href="other"'))


def test_each_printed_symbols_pixels_are_known_at_the_size_of_a_screen():
    lines = read_formula(r"\frac{\hat{a}}{\sqrt{b}} + \sum_{k} \left( x_i^2 \right) \qquad \min_n")
    (printed,) = Printer().print([lines], random.Random(3))
    labels = printed.formula.labels
    assert labels[:3] == [r"\frac", r"\hat", "a"]
    bar, hat, letter = printed.formula.boxes()[:3]
    assert hat[3] <= letter[1] < letter[3] <= bar[1]
    picture = screenshot(printed.ink, printed.owners, UNIT, np.random.default_rng(1))
    owned = owned_ink(picture, printed.formula, Finder())
    assert owned.complete


def test_a_formula_that_prints_no_ink_is_left_out():
    (printed,) = Printer().print([[[]], read_formula("x")], random.Random(1))
    assert printed.formula.labels == ["x"]


def test_the_vocabulary_writes_the_university_textbooks(data):
    formulas = (data / "formulas" / "textbooks-university.txt").read_text().splitlines()[::10]
    assert np.mean([read_formula(latex) is not None for latex in formulas]) >= 0.96


def test_a_determinant_after_a_lone_bar_keeps_its_entries():
    formula = pen.write(r"(a|b) = \begin{vmatrix} 5 \\ 1 \\ 2 \end{vmatrix}")
    assert len(formula.glyphs) == len(formula.labels) == 11


def test_a_sloppy_outline_keeps_its_truth_and_mostly_its_structure():
    rng = np.random.default_rng(0)
    outline = outline_of(pen.write(r"Ac_{2} + \frac{x^{3}}{5}"), rng)
    varied = [sloppy(outline, rng) for _ in range(200)]
    assert all((np.diff(v.boxes[:, 0]) >= 0).all() for v in varied)
    assert all(sorted(v.symbols) == sorted(outline.symbols) for v in varied)
    boxes = np.array([v.boxes[np.argsort(v.symbols)] for v in varied])
    middles = boxes[..., 1::2].mean(-1)
    capital, letter, subscript, _, bar, numerator, _, denominator = middles.T
    assert (letter - capital).std() > 0.05
    assert (subscript > letter).mean() > 0.85
    assert ((numerator < bar) & (bar < denominator)).mean() > 0.98


@pytest.mark.parametrize(("drop", "level_with"), [(0, r"\frac"), (1, "2")])
def test_a_fraction_is_centred_on_its_line_or_hangs_from_it(drop, level_with):
    hand = replace(pen.NEAT, fraction_drop=drop)
    formula = typeset(read_latex(r"\frac{2}{3} = 4"), pen.BANK, random.Random(0), hand)
    middles = dict(zip(formula.labels, formula.boxes()[:, 1::2].mean(1), strict=True))
    assert middles["2"] < middles[r"\frac"] < middles["3"]
    assert middles[level_with] == pytest.approx(middles["="], abs=0.3)
