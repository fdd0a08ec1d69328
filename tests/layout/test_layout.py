import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.validity import refused_by_katex
from ocr2tex import Ocr2TexError, recognize
from ocr2tex.layout.decode import IMPOSSIBLE, decode_tree
from ocr2tex.layout.network import LayoutScores
from ocr2tex.markup.labels import LABELS, NOT_A_SYMBOL_INDEX, STRAY_INDEX, TAKES, WORDS_INDEX
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import from_edges, walk
from symbol_cnn.networks.scores import log_softmax
from tests import pen

STRUCTURES = {
    "superscript": "x^{2} + y^{3}",
    "subscript": "a_{n} + b_{2}",
    "both scripts": "x_{n}^{2} = 4",
    "superscript on a closing bracket": "(a + b)^{2}",
    "nested fraction": r"\frac{2 + \frac{3}{x}}{y - 4}",
    "root": r"\sqrt{b^{2} - 4ac}",
    "root with an index": r"\sqrt[3]{x + 8}",
    "limits of a sum": r"\sum_{n=0}^{5}n^{2}",
    "limits of an integral": r"\int_{0}^{\pi}xdx",
    "decimal point and product dot": r"2.5 \cdot 4 = 10",
    "system": r"\begin{cases} x + y = 5 \\ x - y = 3 \end{cases}",
    "matrix": r"A = \begin{pmatrix} 2 & 3 \\ 4 & 5 \end{pmatrix}",
    "determinant": r"\begin{vmatrix} a & b \\ c & d \end{vmatrix}",
    "binomial": r"\binom{n}{2}",
    "accents": r"\vec{a} + \overline{x} = 0",
}


@pytest.mark.parametrize("mode", ["layout", "seq2seq"])
@pytest.mark.parametrize("structure", STRUCTURES)
def test_structure(structure, mode):
    assert recognize(pen.drawing(STRUCTURES[structure]), mode=mode).latex == STRUCTURES[structure]


def random_lines(seed, count):
    rng = np.random.default_rng(seed)
    shapes = ((count, len(LABELS)), (count, count, 8), (count,), (count, 8))
    scores = LayoutScores(*(rng.normal(0, 5, shape) for shape in shapes))
    scores.labels[:, [STRAY_INDEX, NOT_A_SYMBOL_INDEX, WORDS_INDEX]] = IMPOSSIBLE
    tree = decode_tree(scores, log_softmax(scores.labels))
    labels = tree.labels
    assert all(TAKES[labels[parent], relation] for parent, relation in tree.edges if parent >= 0)
    return from_edges([LABELS[label] for label in labels], tree.edges)


@given(st.integers(0, 10**6), st.integers(1, 30))
def test_any_scores_give_a_tree_with_every_symbol_once(seed, count):
    symbols = [node.symbol for line in random_lines(seed, count) for node in walk(line)]
    assert sorted(symbols) == list(range(count))


def test_any_scores_give_valid_latex(katex):
    formulas = [write_latex(random_lines(seed, 1 + seed % 20)) for seed in range(300)]
    assert refused_by_katex(formulas, katex) == []


@pytest.mark.parametrize("mode", ["layout", "seq2seq"])
def test_an_alphabet_limits_the_symbols(mode):
    image = pen.drawing("3x4")
    assert recognize(image, mode=mode, alphabet="arithmetic").latex == r"3 \times 4"
    assert recognize(image, mode=mode, alphabet=["3", "4", "x"]).latex == "3x4"


@pytest.mark.parametrize("alphabet", ["klingon", [], [r"\heartsuit"]])
def test_a_bad_alphabet_is_refused(alphabet):
    with pytest.raises(Ocr2TexError, match="alphabet"):
        recognize(pen.drawing("2"), alphabet=alphabet)
