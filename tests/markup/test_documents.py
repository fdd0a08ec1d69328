"""Pages with words: prose stays prose in every format."""

import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from benchmarks.validity import ill_formed, refused_by_katex, refused_by_typst
from ocr2tex import Result
from ocr2tex.markup.words import words_label, words_of

AWKWARD = [
    *"$%#&_{}\\<>*`^~|[]@/\"'-+=. ",
    "<b>",
    "1. ",
    "](x)",
    "&lt;",
    "\\input",
    "//",
    "é",
    "中",
    "я",
    "a",
]
texts = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=8).map("".join).filter(str.strip)


def page_of(text):
    label = words_label(text)
    return Result.from_latex(rf"{label} \\ {label} x_{{i<j}} {label} \\ x_{{{label}}}")


def test_prose_has_inline_formulas_and_a_lone_formula_is_displayed():
    page = Result.from_latex(r"\text{Let } x = 1, \text{ so} \\ x^2 = 1 \\ \text{costs \$5.}")
    assert page.markdown == "Let $x = 1$, so\n\n$$\nx^{2} = 1\n$$\n\ncosts \\$5."
    assert page.typst == "Let $x = 1$, so\n\n$ x^(2) = 1 $\n\ncosts \\$5."
    assert "Let $x = 1$, so\n\n\\[\nx^{2} = 1\n\\]\n\ncosts \\textdollar{}5." in page.tex
    assert page.preview().width > 1000


def test_words_within_a_formula_leave_it_a_formula():
    assert Result.from_latex(r"\Delta_{\text{trunc}}").markdown.startswith("$$")


@given(texts)
def test_a_label_gives_its_words_back(text):
    assert words_of(words_label(text)) == " ".join(text.split())


@given(texts)
def test_markdown_keeps_any_words_as_text(text):
    tags, shown = [], []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), shown.append
    parser.feed(MarkdownIt().render(page_of(text).markdown))
    assert set(tags) <= {"p", "ul", "ol", "li"}
    words = " ".join(text.split())
    if "li" in tags:  # It starts with a bullet or a number.
        words = re.sub(r"^(?:\d+[.)]|.) ?", "", words)
    assert "".join(shown).lstrip().startswith(words)


@pytest.fixture(scope="module")
def pages():
    found = []
    given(texts)(lambda text: found.append(page_of(text)))()
    return found


def test_any_words_give_valid_latex_mathml_and_typst(pages, katex):
    assert refused_by_katex([page.latex for page in pages], katex) == []
    assert ill_formed([page.mathml for page in pages]) == []
    assert refused_by_typst([page.typst for page in pages], "{}") == []


def test_words_in_any_script_compile_and_stay_in_the_file(pages, pdflatex):
    whole = Result(
        tuple(line for page in (*pages, page_of("中 ąð« 😀 end")) for line in page.lines)
    )
    assert "中" in whole.tex
    assert "end" in pdflatex(whole.tex)
