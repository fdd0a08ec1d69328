"""Random problems, each with a check in plain Python that uses no solver."""

import ast
import math
import re
from fractions import Fraction

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ocr2tex import Ocr2TexError
from tests.solving.test_solving import answer_to

small, nonzero = st.integers(-9, 9), st.sampled_from([-4, -3, -2, -1, 1, 2, 3, 4])
GRID = np.arange(-1000, 1000) / 8 + 0.0137


def joined(parts):
    operations = {
        "({}+{})": lambda a, b: a + b,
        "({}-{})": lambda a, b: a - b,
        r"({}\times{})": lambda a, b: a * b,
        r"(\frac{{{}}}{{{}}})": lambda a, b: a / b if b else None,
        "|{}-{}|": lambda a, b: abs(a - b),
    }

    def apply(form, left, right):
        undefined = None in (left[1], right[1])
        return form.format(left[0], right[0]), None if undefined else operations[form](
            left[1], right[1]
        )

    return st.builds(apply, st.sampled_from(sorted(operations)), parts, parts)


def line(a, b):
    return f"{a}x{b:+}"


def root(value):
    return math.sqrt(value) if value > -1e-12 and (value := abs(value)) >= 0 else None


@st.composite
def equations(draw):
    """LaTeX, and the difference of its sides, which is None outside its domain."""
    a, c, b, d, e = *(draw(nonzero) for _ in range(2)), *(draw(small) for _ in range(3))
    kinds = [
        (f"{a}x^2{b:+}x{d:+}=0", lambda x: a * x * x + b * x + d),
        (f"({line(a, b)})(x^2{d:+})={0}", lambda x: (a * x + b) * (x * x + d)),
        (f"x^3{b:+}x={d}", lambda x: x**3 + b * x - d),
        (
            rf"\sqrt{{{line(a, b)}}}={line(c, d)}",
            lambda x: None if (r := root(a * x + b)) is None else r - c * x - d,
        ),
        (rf"\sqrt[3]{{{line(a, b)}}}={c}", lambda x: math.cbrt(a * x + b) - c),
        (f"|{line(a, b)}|={line(c, d)}", lambda x: abs(a * x + b) - c * x - d),
        (f"|x{b:+}|+|{line(a, d)}|={e}", lambda x: abs(x + b) + abs(a * x + d) - e),
    ]
    return draw(st.sampled_from(kinds))


def roots_in(answer):
    """Each root's last number is its value, exact or rounded."""
    return [float(Fraction(re.split(" [=~] ", part)[-1])) for part in answer.split(" or ")]


@given(st.recursive(st.integers(0, 30).map(lambda n: (str(n), Fraction(n))), joined, max_leaves=6))
def test_arithmetic(problem):
    latex, value = problem
    try:
        assert Fraction(answer_to(latex).split()[0]) == value
    except Ocr2TexError as error:
        assert value is None, error


@settings(max_examples=80)
@given(equations())
def test_equations_get_every_root_and_no_other(equation):
    latex, difference = equation
    answer = answer_to(latex)
    if answer.startswith("x in"):  # A stretch of solutions, as bars can give.
        assert sum(abs(difference(x)) < 1e-9 for x in GRID) > 1
        return
    roots = [] if answer.startswith("no ") else roots_in(answer)
    for x in roots:
        assert (
            min(abs(d) for near in (x, x + 1e-6, x - 1e-6) if (d := difference(near)) is not None)
            < 1e-2
        )
    values = [difference(x) for x in GRID]
    for start, end, before, after in zip(GRID, GRID[1:], values, values[1:], strict=False):
        if before is not None and after is not None and before * after < -1e-18:
            assert any(start <= x <= end for x in roots)


@settings(max_examples=20)
@given(st.lists(small, min_size=6, max_size=6))
def test_matrices(numbers):
    matrix, column = np.reshape(numbers[:4], (2, 2)), np.reshape(numbers[4:], (2, 1))

    def written(array):
        return (
            r"\begin{pmatrix}"
            + r"\\".join("&".join(map(str, row)) for row in array)
            + r"\end{pmatrix}"
        )

    assert (
        ast.literal_eval(answer_to(written(matrix) + written(column))) == (matrix @ column).tolist()
    )
    determinant = round(np.linalg.det(matrix))
    assert int(answer_to(r"\det" + written(matrix))) == determinant
    assume(determinant)
    answer = answer_to(f"{written(matrix)}{written([['x'], ['y']])}={written(column)}")
    found = [roots_in(part)[0] for part in answer.split(", ")]
    np.testing.assert_allclose(matrix @ found, numbers[4:], atol=1e-4)
