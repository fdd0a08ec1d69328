"""The problem that is solved is the one that was set out."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ocr2tex import Ocr2TexError, Result
from tests import pen
from tests.solving.test_solving import answer_to

MATRIX = r"\begin{pmatrix}3&1\\1&3\end{pmatrix}"
SET_OUT = {
    "Solve for t: 4t-1=11.": "t = 3",
    r"\text{Solve } 4x+2y=6 \text{ for } y": "y = 3 - 2*x",
    r"\text{Find the negative root of } x^2=49": "x = -7",
    r"\text{Find all integers } n \text{ such that } n^2<2": "n = -1 or n = 0 or n = 1",
    r"x^2=36 \\ \text{where } x \text{ is negative}": "x = -6",
    r"x^2=36 \\ x>0": "x = 6",
    r"x^2=36 \quad (x \neq 6)": "x = -6",
    r"x^2=3,\ x\in\mathbb{Q}": "no solution",
    r"x^2=x, x\in\mathbb{N}": "x = 0 or x = 1 (counting 0 as a natural number)",
    r"x^2+4=0,\ x\in\mathbb{C}": "x = -2*I or x = 2*I",
    "x^2+y^2=13, x+y=5, x>y": "x = 3, y = 2",
    r"\text{Evaluate } a^2+b \text{ for } a=2, b=3": "7",
    r"x+y=5 \\ x-y=1 \\ \text{Find } xy": "6",
    r"(a)\ 2x=10 \quad (b)\ 3x=9": "x = 5; x = 3",
    r"a) 2x=8 \\ b) x+y=5 \\ c) 3y=6": "x = 4; x = 5 - y; y = 2",
    r"\text{(a) } x+y=5, x-y=1 \\ \text{(b) } x+y=7, x-y=1": "x = 3, y = 2; x = 4, y = 3",
    r"\text{Monday} \\ x+y=9 \\ x-y=1": 'x = 5, y = 4 (ignoring "Monday")',
    "x+y=1,5; x-y=0,5": "x = 1, y = 1/2 = 0.5",
    "0<1,5<x": "x in (3/2, oo)",
    "2x=1,000, y=2": "x = 500, y = 2",
    "(2)(3)": "6",
}
PASTED = {
    "**Problem:** Solve $x^2=9$ for $x>0$.": "x = 3",
    "Let $x=2$. What is $x^3$?": "8",
    r"{\displaystyle \int _{0}^{2}x\,\mathrm {d} x}": "2",
    r"\begin{align} 3x &= 6 & 5y &= 20 \tag{7} \end{align}": "x = 2; y = 4",
    r"\begin{vmatrix} 2 & 1 \\[3pt] 4 & \textcolor{red}{5} \end{vmatrix}": "6",
    "x³ = ∛512": "x = 2",
    "1¾ + √(4+5)": "19/4 = 4.75",
    "sin 30° + 3^10 + cos(pi)": "118097/2 = 59048.5",
    r"\int_0^12x\,dx + \log_28": "4",
    r"3 1/4 - 3/4 \div 3/2": "11/4 = 2.75",
    "2x >= 2**3": "x in [4, oo)",
}
FROM_SCHOOL = {
    r"\tan x=1, -180^\circ\le x\le180^\circ": "x = -135 degrees or x = 45 degrees",
    r"\sin(x+30^\circ)=1, 0^\circ\le x\le360^\circ": "x = 60 degrees",
    r"\sin x>0, 0\le x\le 2\pi": "x in (0, pi)",
    r"\cos t=-1 \text{ on } [0,2\pi]": "t = pi ~ 3.1415927",
    r"\text{HCF}(12, 30) + LCM(4, 6)": "18",
    r"\gcd(84, 36) + \operatorname{lcm}(4, 6, 10) + 2^{10} \bmod 7": "74",
    r"0.\dot{1}4\dot{2} \cdot 999 + 1.\overline{27} \cdot 11": "156",
    r"(1,2,3)\cdot(4,5,6)": "32",
    r"\langle 1,0,0\rangle\times\langle 0,1,0\rangle": "[[0], [0], [1]]",
    rf"A={MATRIX} \\ \det(A-\lambda I)=0": "lambda = 2 or lambda = 4",
    rf"{MATRIX}-3I_2": "[[0, 1], [1, 0]]",
    r"2[x^2]_0^1 + \left[-e^{-x}\right]_0^\infty": "3",
    r"x^2\big|_{x=1}^{x=3}": "8",
    r"\lim_{n\to\infty} 1 + \frac{(-1)^n}{n^2}": "1",
    r"15\% \text{ of } 80": "12",
    r"2\text{ km}+300\text{ m}": "2300 m",
}
CASES = SET_OUT | PASTED | FROM_SCHOOL


@pytest.mark.parametrize("latex", CASES)
def test_it_is_solved_as_it_is_meant(latex):
    assert answer_to(latex) == CASES[latex]


@pytest.mark.parametrize(
    ("latex", "message"),
    [
        (r"\text{Find the derivative of } x^2+1", '"derivative" may change'),
        (r"\text{Find the slope of } y=2x", '"slope" may change'),
        (r"x<1 \text{ or } x>3", '"or" may change'),
        (r"2\operatorname{sgn}(3)+1", '"sgn" may change'),
        (r"\text{Solve for } z: 2x=4", "z is asked for"),
        (r"\text{Find } x", "no statement"),
        (r"\sin x=\frac12, 0\le x\le 360", "look like degrees"),
        (r"\sin x=\frac12, x>0", "too many to list"),
        (r"x^2=4, x\in\{1,2\}", "unsupported notation"),
        (r"3\text{ kg}+2\text{ m}", "units do not fit"),
        (r"\lim_{n\to\infty} (-1)^n", "does not exist"),
        (r"1+x|_0^1", "square brackets"),
        ("0.333...", "unsupported notation"),
    ],
)
def test_what_may_mean_something_else_is_refused_as_one_problem(latex, message):
    (answer,) = Result.from_latex(latex).solve(seconds=60)
    assert (answer.text, message in answer.error) == ("", True)


def test_words_alone_pose_no_problem():
    assert Result.from_latex(r"\text{Notes on groups}").solve() == ()


def test_the_answer_has_the_problem_as_it_was_understood():
    (answer,) = Result.from_latex(r"\text{(c) Solve for positive } y: y^2 = x^2, x = -2").solve()
    assert answer.problem == (
        r"\begin{gathered} y^{2} = x^{2} \\ x = -2 \qquad \text{y positive} \qquad \text{for } y "
        r"\end{gathered}"
    )
    assert answer.text == "y = 2, x = -2"


@pytest.mark.parametrize(
    ("name", "shown"),
    [("a.txt", "\tx = 4\tsolved as: 2x = 8\n"), ("a.md", r"2x = 8 \quad\Longrightarrow\quad x = 4"),
     ("a.typ", "$ 2 x = 8 $\n\nx = 4")],
)  # fmt: skip
def test_the_command_shows_what_was_understood(cli, tmp_path, name, shown):
    (picture := tmp_path / "a.png").write_bytes(pen.encoded(pen.printed("Solve $2 x = 8$", 220)))
    assert cli(picture, "--solve", "-o", tmp_path / name)[0] == 0
    assert shown in (tmp_path / name).read_text()


LAYOUTS = (
    "{0}, {1}", "{0},{1}", "{0}; {1}", r"{0} \\ {1}", r"{0} \quad {1}", "${0}$ and ${1}$",
    r"{0} \text{{ and }} {1}", "$${0}$$ $${1}$$", "\\[ {0} \\]\n\\[ {1} \\]",
    r"\begin{{cases}} {0} \\ {1} \end{{cases}}", r"\begin{{cases}} {0}, \\ {1}. \end{{cases}}",
    r"\begin{{dcases}} {0} & (1) \\[4pt] {1} & (2) \end{{dcases}}",
    r"\left\{{\begin{{array}}{{l}} {0} \\ {1} \end{{array}}\right.",
    r"\begin{{align}} {0} \tag{{1}} \\ {1} \tag{{2}} \end{{align}}",
    r"{0} (1) \\ {1} (2)", r"{0} \quad \cdots (i) \\ {1} \quad \cdots (ii)",
    r"(1)\ {0} \\ (2)\ {1}", r"I: {0} \\ II: {1}", r"1. {0} \\ 2. {1}",
)  # fmt: skip
LEADS = (
    "", r"(a)\ ", r"3.\ ", r"b) ", r"\text{Solve } ", r"\text{Solve the system:} \\ ",
    r"\text{Find } x \text{ and } y: ", r"\text{Exercise 4} \\ ", r"\text{2. Solve both } ",
)  # fmt: skip
SMALL = st.integers(-9, 9).filter(bool)


@settings(max_examples=150)
@given(st.tuples(*[SMALL] * 6), st.sampled_from(LAYOUTS), st.sampled_from(LEADS))
def test_a_system_has_one_answer_however_it_is_set_out(numbers, layout, lead):
    a, b, c, d, x, y = numbers
    assume(a * d != b * c)
    latex = lead + layout.format(f"{a}x{b:+}y={a * x + b * y}", f"{c}x{d:+}y={c * x + d * y}")
    try:
        found = answer_to(latex)
    except Ocr2TexError:
        assert lead, "with nothing before it, each layout is understood"
    else:
        assert found == f"x = {x}, y = {y}"


@given(
    st.integers(1, 30),
    st.sampled_from(LEADS[:5]),
    st.sampled_from(
        [", {}", ",{}", r",\quad {}", r" \quad ({})", " ({})", r" \\ {}", r"\text{{ for }} {}"]
    ),
    st.sampled_from(["x>0", "0<x", r"x\in\mathbb{N}", r"x\in(0,\infty)", r"1\le x\le 30"]),
)
def test_a_condition_holds_however_it_is_set_out(root, lead, joint, condition):
    assert answer_to(f"{lead}x^2={root**2}" + joint.format(condition)) == f"x = {root}"
