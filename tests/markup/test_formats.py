import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.validity import ill_formed, refused_by_katex, refused_by_typst
from ocr2tex import Ocr2TexError, Result
from ocr2tex.markup import plain_text
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.markup.tree import from_edges
from ocr2tex.markup.typst import write_typst
from ocr2tex.modes.tokens import from_tokens
from symbol_cnn import SYMBOLS
from tests.trees import random_tokens, result_of


@pytest.fixture(scope="module")
def trees():
    every_symbol = [from_edges([label], [(-1, 0)]) for label in SYMBOLS]
    return every_symbol + [from_edges(*from_tokens(random_tokens(seed))) for seed in range(600)]


def test_any_tree_gives_latex_that_katex_accepts(trees, katex):
    assert refused_by_katex([*map(write_latex, trees), "x^1^2"], katex) == ["x^1^2"]


def test_any_tree_gives_well_formed_mathml(trees):
    assert ill_formed([*map(write_mathml, trees), "<a>"]) == ["<a>"]


def test_any_tree_gives_typst_that_compiles(trees):
    assert refused_by_typst([*map(write_typst, trees), "frac(1"]) == ["frac(1"]


def test_mathml_has_whole_numbers_and_the_right_elements():
    root = ElementTree.fromstring(result_of(r"\frac{12.5}{x^2} < \sum_{k=1}^n k").mathml)
    tags = [element.tag.split("}")[1] for element in root.iter()]
    assert {"mfrac", "msup", "munderover"} <= set(tags)
    assert list(root.itertext())[:4] == ["12.5", "x", "2", "<"]


@pytest.mark.parametrize(
    ("latex", "typst"),
    [
        (r"\frac{12.5}{ab} \leq \sqrt[3]{x^2}", "frac(12.5, a b) <= root(3, x^(2))"),
        (r"\frac{1,5}{2}/3", r"frac(1 \, 5, 2) \/ 3"),
        (r"\begin{bmatrix}1&2\\3&4\end{bmatrix}", 'mat(delim: "[", 1, 2; 3, 4)'),
    ],
)
def test_typst_says_the_same(latex, typst):
    assert result_of(latex).typst == typst


def test_documents_wrap_the_formula():
    result = result_of("x^2")
    assert result.markdown == "$$\nx^{2}\n$$"
    assert result.tex.startswith(r"\documentclass")
    assert "\\[\nx^{2}\n\\]\n\\end{document}" in result.tex
    assert result._repr_latex_() == "$$x^{2}$$"


def test_preview_grows_with_the_formula():
    short, long = (result_of(latex).preview() for latex in ("x", "x+y+z"))
    assert long.width > 2 * short.width
    assert np.asarray(short).min() < 50


def test_file_names_stay_text():
    assert plain_text.tex_text(r"a_b%\input{x}") == r"a\_b\%\textbackslash{}input\{x\}"
    assert plain_text.markdown_text("<b>[x]|\n") == r"\<b\>\[x\]\|\\n"
    assert plain_text.spreadsheet_text("=1+1") == "'=1+1"


def test_a_stored_result_of_format_1_opens_whole():
    stored = json.loads((Path(__file__).parent / "result-format-1.json").read_text())
    assert Result.from_dict(stored).to_dict() == stored


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"label": r"\input"}, "not a known symbol"),
        ({"parent": 2}, "earlier"),
        ({"relation": "below"}, "takes nothing below"),
        ({"confidence": float("nan")}, "between 0 and 1"),
    ],
)
def test_a_damaged_result_is_refused(change, message):
    data = result_of("x+1").to_dict()
    data["lines"][0]["symbols"][1] |= change
    with pytest.raises(Ocr2TexError, match=message):
        Result.from_dict(data)


def test_a_newer_result_format_is_refused():
    with pytest.raises(Ocr2TexError, match="needs a newer"):
        Result.from_dict({"format_version": 2})
