"""Chooses what the synthesiser writes: corpus formulas, varied so that every class occurs."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence

from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import ACCENTS, Row, from_edges, numbered, to_edges, walk
from ocr2tex.training.datasets.corpus import read_formula
from symbol_cnn import classes

MAX_SYMBOLS = 44
#: How often each formula file is drawn from. Handwriting is more like school work than papers.
SOURCE_WEIGHTS = {"school": 0.4, "papers-short": 0.17, "papers": 0.15, "wikipedia": 0.18}
OTHER_SOURCE_WEIGHT = 0.1
_LOWER, _UPPER = classes.LATIN[:26], classes.LATIN[26:]
_LETTERS = classes.LATIN + classes.GREEK
#: Constructions that the corpus has too few of. Each capital is replaced by a random part.
_TEMPLATES = (
    r"A \in S", r"\forall V \in S , F", r"\exists V \in S : F", r"V \notin S", r"S R S",
    r"V : S \rightarrow S", r"V \cup V R V \cap V", r"V \cap V = \emptyset", r"\neg V \vee V",
    r"( V \wedge V ) \vee \neg V", r"V \subseteq V", r"V \subset S", r"\because F", r"A R A",
    r"\therefore F", r"F \Rightarrow F", r"F \Leftrightarrow F", r"\langle V , V \rangle = A",
    r"\{ V \in S | F \}", r"N \% O N", r"\oint _ { V } V d V", r"\prod _ { V = N } ^ { V } A",
    r"\sum _ { V = N } ^ { A } A", r"\int _ { A } ^ { A } A d V", r"\sqrt [ N ] { A } O A",
    r"\lim _ { V \rightarrow A } \frac { A } { A }", r"U ( A ) O U V", r"V = U ( A )",
    r"\binom { A } { A } O A", r"H { V } O H { V } = A", r"H { V } = ( N , N , N )",
    r"\triangle V V V \cong \triangle V V V", r"V V \parallel V V", r"V V \perp V V", r"N ! O V !",
    r"\nabla \cdot \vec { V } = A", r"\frac { \partial V } { \partial V } R A", r"V ' ( V ) = A",
    r"\log _ { N } A", r"V \uparrow O V \downarrow", r"A ; A ; A", r"N ^ { \circ } O N ^ { \circ }",
    r"\frac { \frac { A } { A } O A } { \frac { A } { A } }",
    r"\frac { A } { \frac { A } { N } O A }",
    r"A ^ { \frac { N } { N } } O \sqrt { \frac { A } { A } }", r"A ^ { V ^ { A } }",
    r"\sqrt { N O \sqrt { N O \sqrt { A } } }",
)  # fmt: skip


class FormulaSource:
    """Random trees, from formulas given by source as LaTeX."""

    def __init__(self, formulas: Mapping[str, Sequence[str]]) -> None:
        self._pools = list(formulas.values())
        self._weights = [SOURCE_WEIGHTS.get(name, OTHER_SOURCE_WEIGHT) for name in formulas]

    def pick(self, rng: random.Random, *, rare: float) -> tuple[Row, ...]:
        """``rare`` is the share of formulas in which symbols are swapped for any of their kind."""
        makers = (self._corpus, self._template, self._arithmetic, self._grid, self._lines)
        while True:
            lines = read_formula(rng.choices(makers, (66, 8 + 20 * rare, 12, 10, 4))[0](rng))
            if lines and sum(1 for line in lines for _ in walk(line)) <= MAX_SYMBOLS:
                labels, edges = to_edges(lines)
                return from_edges(_swapped(labels, rng, rng.random() < rare), edges)

    def _corpus(self, rng: random.Random, longest: int = 34) -> str:
        """A formula, or a part of one from between its relation signs."""
        while True:
            pool = rng.choices(self._pools, self._weights)[0]
            if not (lines := read_formula(rng.choice(pool))) or len(lines) > 1:
                continue
            row = lines[0]
            if row[-1].label in (".", ",", r"\cdot") and len(row) > 1 and rng.random() < 0.95:
                row = row[:-1]
            if rng.random() < 0.25 or len(list(walk(row))) > longest:
                cuts = [-1, *_relations_outside_fences(row), len(row)]
                first, last = sorted(rng.sample(cuts, 2))
                row = row[first + 1 : last]
            if 0 < len(list(walk(row))) <= longest:
                return write_latex(numbered([row]))

    def _template(self, rng: random.Random) -> str:
        parts = {
            "A": lambda: _term(rng),
            "F": lambda: self._corpus(rng, 10),
            "H": lambda: rng.choice(list(ACCENTS)),
            "N": lambda: _number(rng),
            "O": lambda: rng.choice("++-="),
            "R": lambda: rng.choice(classes.RELATIONS + classes.OPERATORS),
            "S": lambda: rng.choice(classes.NUMBER_SETS),
            "U": lambda: rng.choice(sorted(FUNCTIONS)),
            "V": lambda: _variable(rng),
        }
        return " ".join(parts[t]() if t in parts else t for t in rng.choice(_TEMPLATES).split())

    def _arithmetic(self, rng: random.Random, depth: int = 0) -> str:
        signs = ("+", "-", "+", "-", rng.choice((r"\times", r"\cdot")), rng.choice((r"\div", "/")))
        text = ""
        for _ in range(rng.randint(1, 3) if depth else rng.randint(1, 5)):
            term, kind = _number(rng), rng.random() * (1 + 2 * depth)
            if kind < 0.12:
                term = f"({self._arithmetic(rng, depth + 1)} {rng.choice(signs)} {term})"
            elif kind < 0.2:
                above, below = (self._arithmetic(rng, depth + 1) for _ in range(2))
                term = rf"\frac{{{above}}}{{{below}}}"
            text += f" {rng.choice(signs)} {term}" if text else term
        return text + ("" if depth else rng.choice(("", "=", "=" + _number(rng))))

    def _grid(self, rng: random.Random) -> str:
        rows = range(rng.choice((2, 2, 3, 3, 4)))
        if rng.random() < 0.25:
            body = r" \\ ".join(self._corpus(rng, 12) for _ in rows)
            return rf"\begin{{cases}} {body} \end{{cases}}"
        if rng.random() < 0.25:
            word, name = rng.choice(("", "", "if ")), _variable(rng)
            signs = [rng.choice(("<", ">", r"\leq", r"\geq", "=", r"\neq")) for _ in rows]
            body = r" \\ ".join(f"{_term(rng)} & {word} {name} {s} {_number(rng)}" for s in signs)
            return rf"{rng.choice('fgh')}({name}) = \begin{{cases}} {body} \end{{cases}}"
        columns, entry = range(rng.choice((1, 2, 2, 3, 3, 4))), rng.choice((_digit, _digit, _term))
        body = r" \\ ".join(" & ".join(entry(rng) for _ in columns) for _ in rows)
        name = rng.choice(("pmatrix", "bmatrix", "vmatrix"))
        before = rng.choice(("", "", rng.choice(_UPPER) + "=", r"\det", _term(rng)))
        after = rng.choice(("", "", "", "=" + _term(rng)))
        return rf"{before} \begin{{{name}}} {body} \end{{{name}}} {after}"

    def _lines(self, rng: random.Random) -> str:
        make = rng.choice((self._arithmetic, lambda rng: self._corpus(rng, 16)))
        return r" \\ ".join(make(rng) for _ in range(rng.choice((2, 2, 3, 4))))


def _relations_outside_fences(row: Row) -> list[int]:
    depth, found = 0, []
    for index, node in enumerate(row):
        depth += (node.label in ("(", "[", r"\{")) - (node.label in (")", "]", r"\}"))
        if depth == 0 and (node.label in classes.RELATIONS or node.label == ","):
            found.append(index)
    return found


def _swapped(labels: list[str], rng: random.Random, rare: bool) -> list[str]:
    """Rename a few symbols, each everywhere that it occurs."""
    kinds: list[tuple[Sequence[str], Sequence[str], float]] = [(_LOWER, _LOWER, 0.02)]
    if rare:
        kinds = [(_LETTERS, _LETTERS, 0.5), (classes.RELATIONS, classes.RELATIONS, 0.6)]
        kinds.append((("+", r"\times"), classes.OPERATORS, 0.3))
    # The corpus of papers is full of Greek that handwriting seldom has.
    kinds += [] if rare else [(classes.GREEK, _LOWER + _LOWER + _UPPER, 0.3)]
    renamed = {
        label: rng.choice(new)
        for label in dict.fromkeys(labels)
        for old, new, chance in kinds
        if label in old and rng.random() < chance
    }
    return [renamed.get(label, label) for label in labels]


def _digit(rng: random.Random) -> str:
    return rng.choice(("", "", "", "", "-", "1")) + rng.choice(classes.DIGITS)


def _number(rng: random.Random) -> str:
    whole = str(rng.randrange(10 ** rng.choice((1, 1, 1, 1, 2, 2, 2, 3, 4))))
    return whole + (rng.choice("...,") + str(rng.randrange(100)) if rng.random() < 0.08 else "")


def _variable(rng: random.Random) -> str:
    return rng.choice(rng.choice(("xxxyyzabcnkt", "xyabnpq", _LOWER, _UPPER)))


def _term(rng: random.Random) -> str:
    name, number = _variable(rng), rng.choice(classes.DIGITS)
    scripted = (f"{name}^{{{rng.choice('223n')}}}", f"{name}_{{{number}}}")
    return rng.choice((name, name, number, number, number + name, f"{name}+{number}", *scripted))
