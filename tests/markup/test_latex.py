import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr2tex import Result
from ocr2tex.markup.decoder_tokens import from_tokens, to_tokens
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import from_edges, to_edges, walk
from tests.trees import token_lists


@pytest.mark.parametrize(
    ("given_latex", "tidy"),
    [
        ("x ^ 2 _ i", "x_{i}^{2}"),
        (r"\frac12+{a}", r"\frac{1}{2} + a"),
        (r"\left( a \le -b \right)^2", r"(a \leq -b)^{2}"),
        (r"\sqrt[3]x", r"\sqrt[3]{x}"),
        (r"f^{\prime\prime}(x)", "f''(x)"),
        (r"\lim\limits_{x \to 0} \sin x", r"\lim_{x\rightarrow 0}\sin x"),
        ("l n x + e x p(1)", r"\ln x + \exp(1)"),
        (r"a r c \sin x", r"\arcsin x"),
        (r"\sin h x = \sin h", r"\sinh x = \sin h"),
        ("m a x_i a", r"\max_{i}a"),
        (r"1.5 \cdot 2", r"1.5 \cdot 2"),
        (r"30^\circ", r"30^{\circ}"),
        (r"1+\dots+n", r"1 + \cdots + n"),
        (r"\vec v + \vec{AB} + \bar x", r"\vec{v} + \overrightarrow{AB} + \overline{x}"),
        (r"\binom n k", r"\binom{n}{k}"),
        (
            r"\left\{\begin{matrix}x=1\\y=2\end{matrix}\right.",
            r"\begin{cases} x = 1 \\ y = 2 \end{cases}",
        ),
        (
            r"\left|\begin{array}{cc}1&2\\3&4\end{array}\right|^2",
            r"\begin{vmatrix} 1 & 2 \\ 3 & 4 \end{vmatrix}^{2}",
        ),
        (r"a \\ [b]", r"\begin{gathered} a \\ {}[b] \end{gathered}"),
        ("", ""),
    ],
)
def test_latex_is_written_as_a_person_would(given_latex, tidy):
    assert write_latex(read_latex(given_latex)) == tidy
    assert write_latex(read_latex(tidy)) == tidy


@given(token_lists)
def test_tokens_edges_and_tree_describe_the_same_expression(tokens):
    labels, edges = from_tokens(tokens)
    lines = from_edges(labels, edges)
    assert to_edges(lines) == (labels, edges)
    assert to_tokens(lines) == tokens
    assert [node.symbol for line in lines for node in walk(line)] == list(range(len(labels)))


PARTS = [
    *"{}^_&[]x'",
    r"\frac",
    r"\sqrt",
    "\\\\",
    r"\begin{cases}",
    r"\end{cases}",
    r"\binom",
    "\\",
]


@given(st.lists(st.sampled_from(PARTS), max_size=25))
def test_broken_latex_is_read_without_losing_a_letter(parts):
    lines = read_latex(" ".join(parts))
    assert sum(node.label == "x" for line in lines for node in walk(line)) == parts.count("x")


def test_endless_nesting_does_not_exhaust_the_stack():
    assert read_latex(r"\sqrt{" * 5000 + "x")


@pytest.mark.parametrize(
    ("latex", "binomials"),
    [
        (r"\binom{5}{2} + \binom{n}{k}", 2),
        (r"\binom{1}{2}", 0),
        (r"\binom{3}{-1}", 0),
        (r"\binom{x}{y} = \binom{3}{1}", 0),
        (r"\binom{a_1}{a_2}", 0),
        (r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \binom{3}{1}", 0),
    ],
)
def test_two_entries_in_brackets_are_a_binomial_only_where_they_are_no_vector(latex, binomials):
    result = Result.from_latex(latex)
    assert result.latex.count(r"\binom") == result.typst.count("binom(") == binomials
    assert read_latex(result.latex) == read_latex(latex)
