import pytest

from ocr2tex import Ocr2TexError, Result


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        (r"\dfrac12 \le x^2_i", r"\frac{1}{2} \leq x_{i}^{2}"),
        ("{a \\over b} \N{MULTIPLICATION SIGN} π", r"\frac{a}{b} \times \pi"),
        (
            r"\begin{aligned} x &= 1 \\ y &= 2 \end{aligned}",
            r"\begin{gathered} x = 1 \\ y = 2 \end{gathered}",
        ),
        (r"\text{50\% of } x", r"\text{50\% of } x"),
        ("", ""),
    ],
)
def test_typed_latex_is_written_in_one_spelling(typed, latex):
    assert Result.from_latex(typed).latex == latex


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (r"\input{notes}", r"\\input is not a symbol"),
        (r"\frac{1}", "lacks an argument"),
        (r"\sqrt[3", "lacks an argument"),
        ("x^", "lacks an argument"),
        ("x^2^3", "two"),
        ("{x^2}^3", "two"),
        ("^2", "nothing to stand on"),
        ("{x", "never closed"),
        ("x}", "closes nothing"),
        (r"\begin{pmatrix}1\end{bmatrix}", "closes nothing"),
        (r"\begin{pmatrix}1&\\3&4\end{pmatrix}", "empty cell"),
        (r"\begin{matrix}1&2\end{matrix}", "needs brackets"),
        (r"\begin{tikzpicture}\end{tikzpicture}", "not supported"),
        ("x" * 20_001, "over the limit"),
        ("x^{" * 20 + "x" + "}" * 20, "deeper than 16"),
        (r"\sqrt" * 3000 + " x", "lacks an argument|deeper"),
        (b"x", "as a str"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_cannot_be_held_is_refused(typed, message):
    with pytest.raises(Ocr2TexError, match=message):
        Result.from_latex(typed)
