"""Chooses what the synthesiser writes: corpus formulas, varied so that every class occurs."""

from __future__ import annotations

import random
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.grids import is_rule
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import ACCENTS, Node, Row, from_edges, numbered, rewritten, to_edges, walk
from ocr2tex.markup.words import is_words
from ocr2tex.training.datasets.formula_lists import read_formula, sentence_latex
from ocr2tex.training.synthesis.terms import (
    LOWER,
    UPPER,
    arithmetic,
    column_sum,
    digit,
    dotted_matrix,
    long_division,
    number,
    sparse,
    term,
    variable,
)
from symbol_cnn import classes

MAX_SYMBOLS, MAX_PRINTED_SYMBOLS = 44, 56
#: The share of prose that is one word between formulas.
LINKED_SHARE = 0.3
LINKING_WORDS = (
    "if if if for for and or where when with then so as is on in since hence iff".split()
)
#: A formula with more tokens than this for each symbol wanted is not worth the time to parse it.
TOKENS_PER_SYMBOL = 4
#: How often each formula file is drawn from, for handwriting and for print.
SOURCE_WEIGHTS = {
    "school": (0.28, 0.05), "textbooks-algebra": (0.08, 0.05), "wikipedia": (0.1, 0.08),
    "textbooks-university": (0.33, 0.36), "papers-short": (0.06, 0.1), "papers": (0.05, 0.36),
}  # fmt: skip
OTHER_SOURCE_WEIGHTS = (0.1, 0.01)
_LETTERS = classes.LATIN + classes.GREEK
_RARE_LETTERS = classes.CALLIGRAPHIC + classes.OTHER_LETTERS + classes.NUMBER_SETS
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
    r"\sqrt { N O \sqrt { N O \sqrt { A } } }", r"\| A \| _ { N } R \| V \|",
    r"\| V - V \| ^ { 2 }",
    r"\lfloor A \rfloor O \lceil A \rceil", r"\left\lfloor \frac { A } { N } \right\rfloor = A",
    r"V \mapsto A", r"V \setminus \{ A \}", r"V ^ { \dagger } V = V V ^ { \top }",
    r"C F", r"F C", r"C + C", r"\# V = N", r"N O \square = N",
    r"\bigcup _ { V = N } ^ { V } V _ { V }", r"\bigcap _ { V \in V } V _ { V } R V", r"A O A = ?",
    r"\iint _ { V } A d V d V", r"V \ddot { V } + V \dot { V } = A",
    r"\mathbb{E} [ A ] = A", r"\mathbb{P} ( V R N )", r"\min _ { V } \max _ { V \in V } A",
    r"N ^ { \circ } N '", r"[ N , N )", r"( N , N ]", r"V ^ { ( V ) } O V _ { V } ^ { ( N ) }",
    r"\langle V V | V | V V \rangle", r"V ^ { - 1 } ( V ( V ) )", r"\bigoplus _ { V } V _ { V }",
    r"\underline { V } = V \underline { V } O \underline { V }", r"V ( \underline { V } ) R A",
    r"\underline { V } _ { V } \cdot \underline { V } = A", r"\underbrace { A O A } _ { A } O A",
    r"A \overset { V } { R } A", r"F \overset { ? } { = } A", r"A \overset { ( N ) } { = } A",
    r"A \xrightarrow { V } A", r"A \xrightarrow { V \rightarrow \infty } A",
    r"A \underset { V \rightarrow N } { \rightarrow } A", r"A O A | _ { N } ^ { A } = A",
    r"\frac { A } { A } | _ { A } ^ { A }", r"\frac { d V } { d V } | _ { V = N } O A",
)  # fmt: skip


class FormulaSource:
    """Random trees, from formulas given by source as LaTeX."""

    def __init__(
        self, formulas: Mapping[str, Sequence[str]], sentences: Sequence[str] = ()
    ) -> None:
        self._pools, self._sentences = list(formulas.values()), sentences
        self._weights = [SOURCE_WEIGHTS.get(name, OTHER_SOURCE_WEIGHTS) for name in formulas]

    def pick(
        self, rng: random.Random, *, rare: float, words: float = 0, printed: bool = False
    ) -> tuple[Row, ...]:
        """``rare`` is the share of formulas in which symbols are swapped for any of their kind, and
        ``words`` the share that are prose. Without those, no formula has words in it."""
        makers: dict[Callable[[random.Random], str], float] = {
            partial(self._corpus, longest=54 if printed else 34, printed=printed): 66
            + 80 * printed,
            self._template: 8 + 20 * rare,
            arithmetic: 11,
            self._grid: 12,
            self._lines: 4,
            self._statements: 2,
            self._boxed: 0 if printed else 2.5,
            column_sum: 2,
            long_division: 0 if printed else 1.2,
        }
        prose = self._sentences and rng.random() < words
        while True:
            make = self._prose if prose else rng.choices(list(makers), list(makers.values()))[0]
            if not (lines := read_formula(make(rng))):
                continue
            labels, edges = to_edges(lines)
            fits = len(labels) <= (MAX_PRINTED_SYMBOLS if printed else MAX_SYMBOLS)
            if fits and (words or not any(map(is_words, labels))):
                return from_edges(_swapped(labels, rng, rng.random() < rare, printed), edges)

    def _corpus(self, rng: random.Random, longest: int = 34, printed: bool = False) -> str:
        """A formula, or a part of one from between its relation signs."""
        while True:
            pool = rng.choices(self._pools, [weights[printed] for weights in self._weights])[0]
            latex = rng.choice(pool)
            if latex.count(" ") > TOKENS_PER_SYMBOL * longest or not (lines := read_formula(latex)):
                continue
            row = rng.choice(lines)
            stop = row[-1].label in (".", ",", r"\cdot") and len(row) > 1
            if stop and rng.random() < (0.3 if printed else 0.92):
                row = row[:-1]
            if rng.random() < 0.2 or len(list(walk(row))) > longest:
                cuts = [-1, *_relations_outside_fences(row), len(row)]
                first, last = sorted(rng.sample(cuts, 2))
                # A line of working often starts with its relation.
                row = row[first + (first < 0 or rng.random() < 0.85) : last]
            if 0 < len(list(walk(row))) <= longest and not is_rule(row):
                return write_latex(numbered([row]))

    def _prose(self, rng: random.Random) -> str:
        """As much of a sentence as a line holds, or two formulas with one word between them."""
        if rng.random() < LINKED_SHARE:
            one, other = (self._corpus(rng, 10) for _ in range(2))
            return rf"{one} \text{{ {rng.choice(LINKING_WORDS)} }} {other}"
        words = re.findall(r"(?:\$[^$]*\$|\S)+", rng.choice(self._sentences))
        count = rng.randint(2, 14)
        start = rng.randrange(max(len(words) - count, 0) + 1)
        latex = sentence_latex(" ".join(words[start : start + count]))
        return latex + (" " + self._corpus(rng, 18) if rng.random() < 0.3 else "")

    def _statements(self, rng: random.Random) -> str:
        second = rng.choice((self._corpus(rng, 14), f"( {rng.randint(1, 30)} )"))
        return rf"{self._corpus(rng, 16)} \qquad {second}"

    def _boxed(self, rng: random.Random) -> str:
        answer = rng.choice((self._corpus(rng, 12), number(rng), f"{variable(rng)}={number(rng)}"))
        before = rng.choice(("", "", self._corpus(rng, 10) + rng.choice(("=", r" \\ "))))
        return rf"{before} \boxed{{{answer}}}"

    def _template(self, rng: random.Random) -> str:
        parts = {
            "A": lambda: term(rng),
            "C": lambda: rng.choice(classes.CIRCLED[: rng.choice((3, 9))]),
            "F": lambda: self._corpus(rng, 10),
            "H": lambda: rng.choice([name for name in ACCENTS if name != classes.UNDERBRACE]),
            "N": lambda: number(rng),
            "O": lambda: rng.choice("++-="),
            "R": lambda: rng.choice(classes.RELATIONS + classes.OPERATORS),
            "S": lambda: rng.choice(classes.NUMBER_SETS),
            "U": lambda: rng.choice(sorted(FUNCTIONS)),
            "V": lambda: variable(rng),
        }
        return " ".join(parts[t]() if t in parts else t for t in rng.choice(_TEMPLATES).split())

    def _grid(self, rng: random.Random) -> str:
        rows = range(rng.choice((2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5)))
        if rng.random() < 0.2:
            body = r" \\ ".join(self._corpus(rng, 12) for _ in rows)
            return rf"\begin{{cases}} {body} \end{{cases}}"
        if rng.random() < 0.17:
            word, name = rng.choice(("", "", r"\text{if}", r"\text{for}")), variable(rng)
            signs = [rng.choice(("<", ">", r"\leq", r"\geq", "=", r"\neq")) for _ in rows]
            body = r" \\ ".join(f"{term(rng)} & {word} {name} {s} {number(rng)}" for s in signs)
            return rf"{rng.choice('fgh')}({name}) = \begin{{cases}} {body} \end{{cases}}"
        matrices = [self._matrix(rng, rows) for _ in range(rng.choice((1, 1, 1, 2, 2, 3)))]
        named, formula = rng.choice(UPPER) + "=", self._corpus(rng, 7) + rng.choice(("=", "=", ""))
        before = rng.choice(("", "", "", "", "=", named, named, r"\det", term(rng), formula))
        after = rng.choice(
            (*[""] * 8, "=" + term(rng), "=" + self._corpus(rng, 8), "^{T}", "^{-1}")
        )
        joints = ("", "", "", "", "=", "=", "=", "+", "-", ",", "^{-1}", r"\cdot", "=" + term(rng))
        body = "".join(f"{rng.choice(joints)} {matrix}" for matrix in matrices[1:])
        return f"{before} {matrices[0]} {body} {after}"

    def _matrix(self, rng: random.Random, rows: range) -> str:
        count, kind = rng.choice((1, 1, 2, 3, 4, *[len(rows)] * 4)), rng.random()
        entry = rng.choice((digit, digit, sparse, number, term, partial(self._corpus, longest=6)))
        name, comma = variable(rng), rng.choice(("", "", ","))
        cells = [
            [entry(rng) if rng.random() < 0.85 else sparse(rng) for _ in range(count)] for _ in rows
        ]
        if rng.random() < 0.1:
            columns = [f"{comma}{column + 1}" for column in range(count)] if count > 1 else [""]
            cells = [[f"{name}_{{{row + 1}{column}}}" for column in columns] for row in rows]
        body = r" \\ ".join(map(" & ".join, cells))
        if kind < 0.08 and count > 2:
            opener, closer = rng.choice(("[]", "()"))
            return rf"{opener}\begin{{array}}{{{'c' * (count - 1)}|c}} {body} \end{{array}}{closer}"
        if kind > 0.85:
            body = dotted_matrix(rng) if kind > 0.9 else body.split(r" \\ ")[0] + " & 1"
        name = rng.choice(("pmatrix", "bmatrix", "pmatrix", "bmatrix", "vmatrix"))
        return rf"\begin{{{name}}} {body} \end{{{name}}}"

    def _lines(self, rng: random.Random) -> str:
        make = rng.choice((arithmetic, lambda rng: self._corpus(rng, 16)))
        return r" \\ ".join(make(rng) for _ in range(rng.choice((2, 2, 3, 4))))


def _relations_outside_fences(row: Row) -> list[int]:
    depth, found = 0, []
    for index, node in enumerate(row):
        depth += (node.label in ("(", "[", r"\{")) - (node.label in (")", "]", r"\}"))
        if depth == 0 and (node.label in classes.RELATIONS or node.label == ","):
            found.append(index)
    return found


def _swapped(labels: list[str], rng: random.Random, rare: bool, printed: bool) -> list[str]:
    """Rename a few symbols, each everywhere that it occurs."""
    kinds: list[tuple[Sequence[str], Sequence[str], float]] = [(LOWER, LOWER, 0.02)]
    if rare:
        kinds = [(_LETTERS, _LETTERS, 0.5), (classes.RELATIONS, classes.RELATIONS, 0.6)]
        kinds.append((("+", r"\times"), classes.OPERATORS, 0.3))
        kinds.append((_LETTERS, _RARE_LETTERS, 0.12))
    # The corpus of papers is full of Greek that handwriting seldom has.
    kinds += [] if rare or printed else [(classes.GREEK, LOWER + LOWER + UPPER, 0.15)]
    renamed = {
        label: rng.choice(new)
        for label in dict.fromkeys(labels)
        for old, new, chance in kinds
        if label in old and rng.random() < chance
    }
    return [renamed.get(label, label) for label in labels]


def spelled_out(lines: Sequence[Row]) -> tuple[Row, ...]:
    """With each function name as its letters, which is how it is read where they stand apart."""

    def letters(node: Node) -> Row:
        if node.label not in classes.FUNCTION_NAMES:
            return (node,)
        return (*map(Node, node.label[1:-1]), replace(node, label=node.label[-1]))

    return numbered([rewritten(line, lambda row: sum(map(letters, row), ())) for line in lines])
