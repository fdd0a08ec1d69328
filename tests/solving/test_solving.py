from pathlib import Path

import pytest
import sympy
from sympy.abc import k, x, y

from ocr2tex import Ocr2TexError, Result
from ocr2tex.result import rows_of
from ocr2tex.solving.answers import work_out
from ocr2tex.solving.reading import read_problems


def answer_to(latex):
    problems = read_problems(rows_of(Result.from_latex(latex)))
    return "; ".join(work_out(problem).text for problem in problems)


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
        ("x^2=-1", "no real solution"),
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
        ("1,234,567", "1234567"),
        ("1,125+1", "17/8 = 2.125 (reading 1,125 as 1.125, not 1125)"),
        (r"\sin x=\frac12", "x = pi/6 + 2*pi*n or x = 5*pi/6 + 2*pi*n, for any integer n"),
        (r"\frac{x-1}{x+2}\geq 0", "x in (-oo, -2) U [1, oo)"),
        ("|x-1|+|x+2|=3", "x in [-2, 1]"),
        (r"\sqrt{x+2}=x", "x = 2"),
        (r"x^2+y^2=25 \\ x+y=7", "x = 4, y = 3 or x = 3, y = 4"),
        ("ax+b=0", "x = -b/a (where a != 0)"),
        (r"\boxed{2x=6}", "x = 3"),
        (r"2x=6 \qquad (4)", "x = 3"),
        (r"\text{so } 2x=4 \text{ and } y", "x = 2"),
        (r"12\overline{)145}", "145/12 ~ 12.083333 (12 remainder 1)"),
        (r"\begin{array}{r}356\\+299\\\hline 655\end{array}", "true"),
        (r"\begin{array}{r}36\\\times 2\\\hline\end{array}", "72"),
        ("(1+i)^2", "2*I"),
    ],
)
def test_works_out(latex, answer):
    assert answer_to(latex) == answer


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
        (r"\sqrt{-4}", "no real value"),
        ("e^x=x", "there may be one"),
        (r"\int_{-1}^1\frac{1}{x}dx", "diverges"),
        (r"\lim_{x\to0}\frac{|x|}{x}", "does not exist"),
        (r"x+30^\circ=90", "degree sign"),
        ("x2+1", "product or an index"),
    ],
)
def test_refuses_with_the_reason(latex, message):
    with pytest.raises(Ocr2TexError, match=message):
        answer_to(latex)


def test_to_sympy_builds_objects():
    assert Result.from_latex(r"x^2=\frac{y}{2}").to_sympy() == sympy.Eq(x**2, y / 2)
    assert Result.from_latex(r"\sum_{k=1}^{3}k").to_sympy() == sympy.Sum(k, (k, 1, 3))
    assert Result.from_latex(r"1+1 \\ x").to_sympy() == (2, x)
    with pytest.raises(Ocr2TexError, match="no writing"):
        Result().to_sympy()


def test_equations_in_one_unknown_are_separate_problems():
    assert len(Result.from_latex(r"x=1 \\ x^2=4").solve()) == 2


def test_one_line_that_fails_loses_no_other_answer():
    first, second, third = Result.from_latex(r"1/0 \\ 2+2 \\ 2x=6").solve()
    assert (first.problem, first.error) == ("1/0", "division by zero")
    assert (second.text, third.text, third.latex) == ("4", "x = 3", "x = 3")


def test_work_that_would_not_end_is_stopped():
    (answer,) = Result.from_latex(r"\sum_{k=1}^{9^9}9^k").solve(seconds=2)
    assert answer.error == "no answer was found within 2 seconds"


#: The answer to each row of solver.tsv, in order. None is a refusal.
ANSWERS = [
    "[[17], [39]]", "7 (reading the brackets as binomials, not vectors)", "x = -4, y = 9/2 = 4.5",
    "x = 5, y = 6", "[[1, 3], [2, 4]]", "-2", "x = -8", "x in (-oo, -1)", "-12", "x in [0, oo)",
    "x in (0, oo)", "no real solution", "no real solution", "x = 2", "x = -1 or x = 3",
    "x in (0, pi) + 2*pi*n, for any integer n", "x = 2*pi*n, for any integer n",
    "x = pi/4 + pi*n, for any integer n", "2*x + 3", "10", "20", "26", "2*x", None, None, "2*e",
    "pi/3 ~ 1.0471976", "pi/4 ~ 0.78539816", "ln(1 + sqrt(2)) ~ 0.88137359", "1001", "12000", None,
    None, None, None, None, "x = 60 degrees", "ln(5) ~ 1.6094379", "ln(|x|) + C", "true",
    "x in (-oo, -1) U (-1, 1) U (1, oo)", "15", "a_n = a_{n+1}/2", "3/2 = 1.5",
]  # fmt: skip
ROWS = (Path(__file__).parent / "solver.tsv").read_text().splitlines()


@pytest.mark.parametrize(("row", "expected"), list(zip(ROWS, ANSWERS, strict=True)))
def test_notation_that_is_easily_misread(row, expected):
    (answer,) = Result.from_latex(row.split("\t")[0]).solve(seconds=60)
    assert (answer.text, bool(answer.error)) == (expected or "", not expected)


def test_statements_that_are_set_apart_are_solved_apart():
    assert [a.text for a in Result.from_latex(r"x+1=3 \qquad 2y=6").solve()] == ["x = 2", "y = 3"]


def test_arithmetic_has_the_time_limit_too():
    slow, quick = Result.from_latex(r"(1+\sqrt2+\sqrt3+\sqrt5)^{200} \\ 1+1").solve(seconds=2)
    assert (slow.error, quick.text) == ("no answer was found within 2 seconds", "2")


def test_an_answer_that_the_check_contradicts_is_withheld(monkeypatch):
    monkeypatch.setattr(sympy, "integrate", lambda *_: sympy.Integer(5))
    monkeypatch.setattr(sympy.Poly, "real_roots", lambda _: [])
    for latex in (r"\int_0^1 x dx", "x^2-2=0"):
        with pytest.raises(Ocr2TexError, match="did not confirm"):
            answer_to(latex)
