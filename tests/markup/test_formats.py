import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.validity import ill_formed, refused_by_katex, refused_by_typst
from ocr2tex import Ocr2TexError, Result
from ocr2tex.document.tex import TEX_END, TEX_START, tex_display
from ocr2tex.markup import plain_text
from ocr2tex.markup.bold import BOLD
from ocr2tex.markup.decoder_tokens import from_tokens
from ocr2tex.markup.fonts import LETTERED
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.markup.negation import NEGATED
from ocr2tex.markup.tree import from_edges
from ocr2tex.markup.typst import write_typst
from ocr2tex.result import rows_of
from symbol_cnn import SYMBOLS
from tests.trees import random_tokens

MORE = (*NEGATED, *LETTERED)
WIDE_MATRIX = r"\begin{pmatrix}" + "&".join("12345678901") + r"\end{pmatrix}"
STRUCTURES = (
    r"x = \boxed{\frac{1}{2}}",
    r"12\overline{)144}",
    r"\begin{array}{r} 356 \\ +299 \\ \hline 655 \end{array}",
    r"\left[\begin{array}{cc|c} 1 & 2 & 5 \\ 3 & 4 & 6 \end{array}\right]",
    r"x = 2 \qquad y = 3",
    r"\ddot{x} + \|v\| + \lfloor x\rfloor + \bigcup_{i}A_{i}",
    r"\begin{cases} x^{2} & \text{if } x < 0 \end{cases}",
    r"\Delta_{\text{trunc}}",
    r"\text{\textcircled{1}}\mathbf{x}\boldsymbol{\alpha}",
    r"\underbrace{a + b}_{n} + \underline{v}_{i}",
    r"a \overset{!}{=} b \xrightarrow[u]{f} c \underset{n}{\rightarrow} d \leq_{A} e",
    r"a \not\equiv b \not\subseteq \not{p}",
    r"F(x)\Big|_{0}^{1} + |x|_{2}^{2}",
)


@pytest.fixture(scope="module")
def trees():
    every_symbol = [from_edges([label], [(-1, 0)]) for label in (*SYMBOLS, *BOLD, *MORE)]
    every_symbol += [rows_of(Result.from_latex(latex)) for latex in STRUCTURES]
    return every_symbol + [from_edges(*from_tokens(random_tokens(seed))) for seed in range(600)]


def test_any_tree_gives_latex_that_katex_accepts(trees, katex):
    assert refused_by_katex([*map(write_latex, trees), "x^1^2"], katex) == ["x^1^2"]


def test_any_tree_gives_well_formed_mathml(trees):
    assert ill_formed([*map(write_mathml, trees), "<a>"]) == ["<a>"]


def test_any_tree_gives_typst_that_compiles(trees):
    assert refused_by_typst([*map(write_typst, trees), "frac(1"]) == ["frac(1"]


def test_mathml_has_whole_numbers_and_the_right_elements():
    root = ElementTree.fromstring(Result.from_latex(r"\frac{12.5}{x^2} < \sum_{k=1}^n k").mathml)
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
    assert Result.from_latex(latex).typst == typst


def test_documents_wrap_the_formula():
    result = Result.from_latex("x^2")
    assert result.markdown == "$$\nx^{2}\n$$"
    assert result.tex.startswith(r"\documentclass")
    assert "\\[\nx^{2}\n\\]\n\\end{document}" in result.tex
    assert result._repr_latex_() == "$$x^{2}$$"


def test_preview_grows_with_the_formula():
    short, long = (Result.from_latex(latex).preview() for latex in ("x", "x+y+z"))
    assert long.width > 2 * short.width
    assert np.asarray(short).min() < 50


def test_file_names_stay_text():
    assert plain_text.tex_text(r"a_b%\input{x}") == r"a\_b\%\textbackslash{}input\{x\}"
    assert plain_text.markdown_text("<b>[x]|\n") == r"\<b\>\[x\]\|\\n"
    assert plain_text.spreadsheet_text("=1+1") == "'=1+1"


def test_a_stored_result_of_format_1_opens_whole():
    stored = json.loads((Path(__file__).parent / "result-format-1.json").read_text())
    assert Result.from_dict(stored).to_dict() == stored | {"unread": []}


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
    data = Result.from_latex("x+1").to_dict()
    data["lines"][0]["symbols"][1] |= change
    with pytest.raises(Ocr2TexError, match=message):
        Result.from_dict(data)


def test_a_newer_result_format_is_refused():
    with pytest.raises(Ocr2TexError, match="needs a newer"):
        Result.from_dict({"format_version": 2})


@pytest.mark.parametrize("latex", STRUCTURES)
def test_a_structure_survives_typing_and_json(latex):
    result = Result.from_latex(latex)
    assert result.latex == latex
    assert Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result


def test_pdflatex_accepts_every_symbol_and_structure(trees, pdflatex):
    body = "".join(tex_display(write_latex(lines)) for lines in trees[:-500])
    body += tex_display(Result.from_latex(WIDE_MATRIX).latex)
    assert "655" in pdflatex(TEX_START + body + TEX_END)


def test_a_long_page_is_printed_to_its_last_line(pdflatex):
    result = Result.from_latex(r" \\ ".join(f"x = {1000 + n}" for n in range(60)))
    assert re.findall(r"10\d\d", pdflatex(result.tex)) == [str(1000 + n) for n in range(60)]


def elements(latex, name):
    root = ElementTree.fromstring(Result.from_latex(latex).mathml)
    return [element for element in root.iter() if element.tag.endswith("}" + name)]


@pytest.mark.parametrize(("name", "fences"), [("pmatrix", ("(", ")")), ("cases", ("{", ""))])
def test_mathml_has_the_fences_that_word_stretches(name, fences):
    (fenced,) = elements(rf"\begin{{{name}}} 1 & 2 \\ 3 & 4 \end{{{name}}}", "mfenced")
    assert (fenced.get("open"), fenced.get("close")) == fences


@pytest.mark.parametrize(
    ("latex", "operand"),
    [(r"\sum_k (k+1)x + 2", "(k+1)x"), (r"\int_0^1 x + 1 dx = 2", "x+1dx"), (r"(\prod_k k)y", "k")],
)
def test_mathml_puts_an_operand_in_the_row_after_its_operator(latex, operand):
    children = list(elements(latex, "mrow")[0])
    place = next(i for i, child in enumerate(children) if child.tag.endswith(("under", "subsup")))
    assert children[place + 1].tag.endswith("mrow")
    assert "".join(children[place + 1].itertext()) == operand


@pytest.mark.parametrize(
    "cell", ["1/2", "3 - 4", "1:2", "007", "2.50", "1e5", "(5)", "50%", "12345678901234567"]
)
def test_a_cell_that_a_spreadsheet_would_change_stays_text(cell):
    assert plain_text.spreadsheet_text(cell) == "'" + cell


@pytest.mark.parametrize("cell", ["27", "3.75", "x = 1/2", "note.png", ""])
def test_other_cells_are_left_alone(cell):
    assert plain_text.spreadsheet_text(cell) == cell
