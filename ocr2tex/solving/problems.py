"""Groups lines into problems, and works each one out."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import Row, walk
from ocr2tex.solving.expressions import Scope, build

_RELATIONS = {
    "=": sympy.Eq, "<": sympy.Lt, ">": sympy.Gt, r"\leq": sympy.Le, r"\geq": sympy.Ge,
    r"\neq": sympy.Ne,
}  # fmt: skip
_CALCULUS = (sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, sympy.Derivative)


def to_sympy(lines: Sequence[Row]) -> Any:
    """One line's expression or relation. Several lines, a chain or a system give a ``Tuple``."""
    if not lines:
        raise Ocr2TexError("there is no writing to convert")
    with _understood():
        found = [part for sign in _signs(lines) for part in _statements(lines, Scope(sign))]
        found = list(dict.fromkeys(found)) if len(_signs(lines)) > 1 else found
    return found[0] if len(found) == 1 else sympy.Tuple(*found)


def problems(lines: Sequence[Row]) -> list[Sequence[Row]]:
    """Lines are one system if all are equations, and they tie several unknowns together."""
    try:
        with _understood():
            statements = _statements(lines, Scope())
    except Ocr2TexError:
        statements = []
    tied = any(len(statement.free_symbols) > 1 for statement in statements)
    system = tied and all(isinstance(statement, sympy.Eq) for statement in statements)
    return [lines] if system else [[line] for line in lines]


def is_arithmetic(lines: Sequence[Row]) -> bool:
    """Whether the guards on each operation are enough to make it quick."""
    with _understood():
        return not any(s.free_symbols or s.has(*_CALCULUS) for s in _statements(lines, Scope()))


def work_out(lines: Sequence[Row]) -> tuple[str, str]:
    """The answer as plain text and as LaTeX."""
    with _understood():
        answers = []
        for sign in _signs(lines):
            scope = Scope(sign)
            answers += _answers(_statements(lines, scope), scope.divisors)
        if not answers:
            return "no solution", r"\text{no solution}"
        texts, formulas = zip(*dict.fromkeys(answers), strict=True)
        return " or ".join(texts), r" \quad\text{or}\quad ".join(formulas)


@contextmanager
def _understood() -> Iterator[None]:
    try:
        yield
    except Ocr2TexError:
        raise
    except Exception as error:  # SymPy gives up with errors of many kinds.
        reason = (str(error).strip() or type(error).__name__).splitlines()[0][:120]
        raise Ocr2TexError(f"cannot be worked out: {reason}") from error


def _signs(lines: Sequence[Row]) -> tuple[int, ...]:
    labels = {node.label for line in lines for node in walk(line)}
    return (1, -1) if labels & {r"\pm", r"\mp"} else (1,)


def _statements(lines: Sequence[Row], scope: Scope) -> list[Any]:
    found = []
    for row in lines:
        if len(row) == 1 and row[0].label == r"\{" and row[0].cells:
            found += _statements([sum(cells, ()) for cells in row[0].cells], scope)
            continue
        while len(row) > 1 and row[-1].label in ("=", ".", ",", ";"):
            row = row[:-1]
        row = row[1:] if len(row) > 1 and row[0].label == "=" else row
        cuts = [index for index, node in enumerate(row) if node.label in _RELATIONS]
        sides = [build(row[a + 1 : b], scope) for a, b in itertools.pairwise([-1, *cuts, len(row)])]
        if any(side.has(sympy.zoo, sympy.nan) for side in sides):
            raise Ocr2TexError("the value is not defined")
        pairs = zip(cuts, itertools.pairwise(sides), strict=True)
        found += [_RELATIONS[row[cut].label](*pair, evaluate=False) for cut, pair in pairs] or sides
    return found


def _answers(statements: list[Any], divisors: list[Any]) -> list[tuple[str, str]]:
    if not all(statement.is_Relational for statement in statements):
        return [_value(statement) for statement in statements]
    relations = [s.func(_evaluated(s.lhs), _evaluated(s.rhs), evaluate=False) for s in statements]
    free = {unknown for part in relations + divisors for unknown in part.free_symbols}
    unknowns = sorted(free, key=lambda u: (u.name[0] not in "xyz", u.name))
    if not unknowns:
        holds = all(sympy.simplify(relation.func(*relation.args)) for relation in relations)
        return [_words("true" if holds else "false")]
    if not all(isinstance(relation, sympy.Eq) for relation in relations):
        return _range(relations, unknowns, divisors)
    differences = [relation.lhs - relation.rhs for relation in relations]
    if all(sympy.simplify(difference) == 0 for difference in differences):
        return [_words("true wherever it is defined")]
    wanted = unknowns[: 1 if len(relations) == 1 else None]
    solutions = sympy.solve(
        differences[0] if len(relations) == 1 else differences, wanted, dict=True
    )
    answers = []
    for solution in solutions:
        if not any(sympy.simplify(divisor.subs(solution)) == 0 for divisor in divisors):
            shown = [(u, _shown(solution[u])) for u in wanted if u in solution]
            text = ", ".join(f"{unknown} = {value[0]}" for unknown, value in shown)
            answers.append((text, r",\ ".join(f"{sympy.latex(u)} = {v[1]}" for u, v in shown)))
    return answers


def _range(relations: list[Any], unknowns: list[Any], divisors: list[Any]) -> list[tuple[str, str]]:
    if len(unknowns) > 1:
        raise Ocr2TexError("unsupported notation: an inequality in several unknowns")
    conditions = relations + [sympy.Ne(divisor, 0) for divisor in divisors if divisor.free_symbols]
    found = sympy.Intersection(*(sympy.solveset(c, unknowns[0], sympy.Reals) for c in conditions))
    if found.has(sympy.ConditionSet):
        raise Ocr2TexError("no closed form was found")
    latex = rf"{sympy.latex(unknowns[0])} \in {sympy.latex(found)}"
    plain = sympy.pretty(found, use_unicode=False, wrap_line=False)
    return (
        []
        if found.is_empty
        else [(f"{unknowns[0]} in {found if len(plain.splitlines()) > 1 else plain}", latex)]
    )


def _evaluated(expression: Any) -> Any:
    value = expression.doit()
    if value.has(sympy.zoo, sympy.nan, sympy.AccumBounds):
        raise Ocr2TexError("the value is not defined")
    if value.has(*_CALCULUS):
        raise Ocr2TexError("no closed form was found")
    return value


def _value(expression: Any) -> tuple[str, str]:
    text, latex = _shown(sympy.simplify(_evaluated(expression)))
    indefinite = isinstance(expression, sympy.Integral) and len(expression.limits[-1]) == 1
    return (text + " + C", latex + " + C") if indefinite else (text, latex)


def _shown(value: Any) -> tuple[str, str]:
    """Exact, with its decimal value where that says more."""
    if value.has(sympy.CRootOf):
        value = value.evalf(8)
    text, latex = str(value).replace("**", "^"), sympy.latex(value)
    if value.is_number and value.is_real and not (value.is_Integer or value.is_Float):
        decimal = f"{float(value):.8g}"
        if "e" not in decimal and "inf" not in decimal:
            exact = value == sympy.Rational(decimal)
            text += f" {'=' if exact else '~'} {decimal}"
            latex += (" = " if exact else r" \approx ") + decimal
    return text, latex


def _words(text: str) -> tuple[str, str]:
    return text, rf"\text{{{text}}}"
