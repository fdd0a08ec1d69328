import pytest
import sympy
from sympy.abc import k, x, y

from ocr2tex import Ocr2TexError, Result
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.solving.problems import problems, work_out
from tests.trees import result_of


@pytest.mark.parametrize(
    ("latex", "answer"),
    [
        (r"251-32\times(5+2)", "27"),
        (r"2+3\times 7-6\div 2=", "20"),
        ("1,5+2.25=", "15/4 = 3.75"),
        (r"56/7\times 9", "72"),
        (r"-(3\times 2)/4", "-3/2 = -1.5"),
        ("-2^2+3!", "2"),
        (r"2\frac{1}{2}\cdot 4", "10"),
        (r"|3-|1-8||+50\%", "9/2 = 4.5"),
        (r"\sqrt[3]{-8}+\sin 30^\circ", "-3/2 = -1.5"),
        (r"\log_2 8+\ln e+\log 100", "6"),
        (r"\sqrt{2}", "sqrt(2) ~ 1.4142136"),
        (r"\binom{5}{2}", "10"),
        (r"\det\begin{vmatrix}4&5\\7&2\end{vmatrix}", "-27"),
        (r"4\div 2=2", "true"),
        ("1+1=3", "false"),
        ("x^2+11x+28=0", "x = -7 or x = -4"),
        ("x^2=-1", "x = -I or x = I"),
        (r"6\div 3x+4=2", "x = -1"),
        ("x+1=x", "no solution"),
        ("2(x+1)=2x+2", "true wherever it is defined"),
        (r"\frac{x^2}{x}=0", "no solution"),
        (r"x=1\pm 2", "x = 3 or x = -1"),
        ("2x+1<7", "x in (-oo, 3)"),
        (r"x+y=5 \\ x-y=1", "x = 3, y = 2"),
        (r"\begin{cases}x=2\\x+y=5\end{cases}", "x = 2, y = 3"),
        (r"\sum_{i=1}^{10} i^2", "385"),
        (r"\lim_{x\to 0}\frac{\sin x}{x}", "1"),
        (r"\lim_{x\to 0^+}\frac{1}{x}", "oo"),
        (r"\int_0^3 x^2 dx", "9"),
        (r"\int\cos x dx", "sin(x) + C"),
        (r"\int_1^3\int_0^2 x y dx dy", "8"),
        (r"\frac{d}{dx}x^3", "3*x^2"),
    ],
)
def test_works_out(latex, answer):
    assert work_out(read_latex(latex))[0] == answer


@pytest.mark.parametrize(
    ("latex", "message"),
    [
        ("9^{9^{9^9}}", "too large"),
        ("(9x)^{99999999}", "too large"),
        ("e^{e^{e^{e^9}}}", "too large"),
        ("99999999!", "too large"),
        (r"1\div(2-2)", "division by zero"),
        ("0^{-1}", "division by zero"),
        (r"\ln 0", "not defined"),
        (r"A\cup B", r"unsupported notation: \\cup"),
        ("f(x)=2", "f is not defined"),
        (r"\frac{dy}{dx}=1", "unsupported notation"),
        ("2+", "incomplete"),
        (r"\int x", "needs its variable"),
    ],
)
def test_refuses_with_the_reason(latex, message):
    with pytest.raises(Ocr2TexError, match=message):
        work_out(read_latex(latex))


def test_to_sympy_builds_objects():
    assert result_of(r"x^2=\frac{y}{2}").to_sympy() == sympy.Eq(x**2, y / 2)
    assert result_of(r"\sum_{k=1}^{3}k").to_sympy() == sympy.Sum(k, (k, 1, 3))
    assert result_of(r"1+1 \\ x").to_sympy() == (2, x)
    with pytest.raises(Ocr2TexError, match="no writing"):
        Result().to_sympy()


def test_equations_in_one_unknown_are_separate_problems():
    assert len(problems(read_latex(r"x=1 \\ x^2=4"))) == 2


def test_one_line_that_fails_loses_no_other_answer():
    first, second, third = result_of(r"1/0 \\ 2+2 \\ 2x=6").solve()
    assert (first.problem, first.error) == ("1/0", "division by zero")
    assert (second.text, third.text, third.latex) == ("4", "x = 3", "x = 3")


def test_work_that_would_not_end_is_stopped():
    (answer,) = result_of(r"\sum_{k=1}^{9^9}9^k").solve(seconds=2)
    assert answer.error == "no answer was found within 2 seconds"
