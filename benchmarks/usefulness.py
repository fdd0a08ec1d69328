"""Whether answers can be used: by renderers, and by the solver."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction

from benchmarks.bench import Bench, Table, table
from benchmarks.validity import ill_formed, refused_by_katex, refused_by_typst
from ocr2tex import Result, recognize
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import rightness
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.markup.typst import write_typst
from ocr2tex.modes.choice import MODES

_PLAIN = re.compile(r"(?:[\d\s+\-=()/.^{}xy]|\\(?:times|div|cdot|frac))+")


def validity(bench: Bench) -> Iterator[Table]:
    rows = []
    for mode in MODES:
        sets = (bench.on_set(name, Settings(mode))[1] for name in ("crohme2014", "crohme2016"))
        answers = [found.latex for predictions in sets for found in predictions]
        trees = [read_latex(latex, styled=True) for latex in answers]
        rows.append(
            {
                "system": mode,
                "answers": len(answers),
                "refused by KaTeX": len(refused_by_katex(answers, bench.katex))
                if bench.katex
                else "not run",
                "ill-formed MathML": len(ill_formed([write_mathml(lines) for lines in trees])),
                "refused by Typst": len(refused_by_typst([write_typst(lines) for lines in trees])),
            }
        )
    yield table("Valid output", "Every answer on CROHME 2014 and 2016.", rows)


def solving(bench: Bench) -> Iterator[Table]:
    examples = bench.examples("photos")
    rights = rightness(*bench.on_set("photos", Settings()))
    read = [recognize(e.path) for e, right in zip(examples, rights, strict=True) if right]
    lines = [line for result in read for line in result.lines if _PLAIN.fullmatch(line.latex)]
    lines = [line for line in lines if "=" in line.latex or not re.search("[xy]", line.latex)]
    right = sum(_is_solved(line.latex, Result((line,))) for line in bench.some(lines, 8))
    method = (
        "Lines of plain arithmetic or equations in one unknown, in photos that are read right. "
        "A separate calculator checks each answer, and puts the roots back into the equation."
    )
    yield table("Solving", method, [{"lines": len(bench.some(lines, 8)), "solved_right": right}])


def _is_solved(latex: str, result: Result) -> bool:
    (answer,) = result.solve()
    if answer.error:
        return False
    sides = [side for side in latex.split("=") if side.strip()]
    if not re.search("[xy]", latex):
        values = [_evaluate(side, 0) for side in sides]
        if len(values) > 1:
            return answer.text == str(abs(values[0] - values[1]) < 1e-9).lower()
        return abs(float(Fraction(answer.text.split()[0])) - values[0]) < 1e-9
    roots = [
        re.sub(r"^. = | (=|\\approx) .*", "", part)
        for part in answer.latex.split(r" \quad\text{or}\quad ")
    ]
    if answer.text == "no real solution":
        gaps = [
            (_evaluate(sides[0], x / 8) - _evaluate(sides[1], x / 8)).real for x in range(-800, 800)
        ]
        return min(gaps) * max(gaps) > 0
    degree = max(map(int, re.findall(r"[xy]\^\{(\d)", latex)), default=1)
    zeros = [_evaluate(root, 0) for root in roots]
    return len(zeros) == degree and all(
        abs(_evaluate(sides[0], x) - _evaluate(sides[1], x)) < 1e-6 for x in zeros
    )


def _evaluate(latex: str, unknown: complex) -> complex:
    """A small calculator that shares no code with the solver."""
    tokens = re.findall(r"\d+\.?\d*|\\[a-z]+|\S", latex)[::-1]

    def take(*wanted: str) -> str | None:
        return tokens.pop() if tokens and tokens[-1] in wanted else None

    def total() -> complex:
        value = 0 if tokens[-1] == "-" else product()
        while sign := take("+", "-"):
            value += product() * (1 if sign == "+" else -1)
        return value

    def product() -> complex:
        value = run()
        while sign := take(r"\times", r"\cdot", r"\div", "/"):
            value = value * run() if sign in (r"\times", r"\cdot") else value / run()
        return value

    def run() -> complex:
        value = factor()
        while tokens and tokens[-1] in ("x", "y", "i", "(", r"\sqrt"):
            value *= factor()
        return value

    def factor() -> complex:
        token = tokens.pop()
        if token in "({":
            value, _ = total(), tokens.pop()
        elif token in (r"\frac", r"\sqrt"):
            value = factor() / factor() if token == r"\frac" else factor() ** 0.5
        else:
            value = (
                {"x": unknown, "y": unknown, "i": 1j}[token] if token.isalpha() else float(token)
            )
        return value ** factor() if take("^") else value

    return total()
