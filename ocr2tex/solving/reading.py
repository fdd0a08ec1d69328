"""Reads a page as it is set out, before any algebra: which problems it poses, under which
conditions, and what each asks for. This is always quick."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import GAP, Node, Row, rewritten, walk
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.solving.items import items_of
from ocr2tex.solving.sentences import Sentence, Wording, sentences_of
from ocr2tex.solving.statements import (
    LETTERS,
    ORDERS,
    has_relation,
    is_equation,
    letters_of,
    outermost,
    text_of,
)
from ocr2tex.solving.vocabulary import VERBS

#: In characters: how much of the words that were not understood a note repeats.
QUOTED = 60


@dataclass(frozen=True)
class Problem:
    """``statements`` hold together. Those with no relation sign are values to be worked out."""

    statements: list[Row]
    wording: Wording
    notes: tuple[str, ...] = ()

    @property
    def rows(self) -> list[Row]:
        """The problem as it is understood."""
        said = [f"{letter} {kind}".strip() for letter, kind in self.wording.kinds]
        parts: list[Row] = [(Node(words_label(", ".join(said))),)] * bool(said)
        parts += [(Node(words_label("for")), letter) for letter in self.wording.asked]
        *first, last = self.statements
        return [*first, last + sum(((Node(GAP), *part) for part in parts), ())]

    @property
    def latex(self) -> str:
        return write_latex(self.rows)

    @property
    def all_notes(self) -> list[str]:
        ignored = " ".join(self.wording.ignored)
        shortened = ignored if len(ignored) <= QUOTED else ignored[:QUOTED] + "..."
        return [*self.notes, *[f'ignoring "{shortened}"'] * bool(ignored)]


def read_problems(lines: Sequence[Row]) -> list[Problem]:
    """A page that asks for something, but poses no problem, gives one that is refused."""
    sentences = [s for line in _numbers_set_apart(lines) for s in sentences_of(items_of(line))]
    problems = [problem for section in _sections(sentences) for problem in _problems(section)]
    nodes = [node for line in lines for node in line]
    words = {word.lower() for n in nodes if is_words(n.label) for word in words_of(n.label).split()}
    if not problems and len(lines) == 1 and not words:  # "(2)" alone is a value and no label.
        return [Problem(list(lines), Wording())] if nodes else []
    if problems or not (words & VERBS or any(not is_words(node.label) for node in nodes)):
        return problems
    return [Problem(list(lines), Wording(refusal="no statement or expression was found in it"))]


def _numbers_set_apart(lines: Sequence[Row]) -> list[Row]:
    """Lines that end in (1), (2) and so on are numbered, however close the numbers stand."""
    ends = {i: text_of(line[-3:]) for i, line in enumerate(lines) if has_relation(line[:-4])}
    ends = {index: end for index, end in ends.items() if re.fullmatch(r"\(\d\)", end)}
    if len(ends) < 2 or [*ends.values()] != [f"({n})" for n in range(1, len(ends) + 1)]:
        return list(lines)
    return [(*row[:-3], Node(GAP), *row[-3:]) if i in ends else row for i, row in enumerate(lines)]


def _sections(sentences: Sequence[Sentence]) -> Iterator[list[Sentence]]:
    """The sentences with statements under each instruction, with the wording that holds for them.

    A line of words speaks of what follows it, unless it is joined to what came before, or is last.
    """
    section, heading = list[Sentence](), Wording()
    for index, sentence in enumerate(sentences):
        is_last = not any(later.statements for later in sentences[index:])
        if (
            not sentence.statements
            and section
            and (is_last or (sentence.joined and not sentence.verb))
        ):
            for earlier in section:
                earlier.wording += sentence.wording
            continue
        if section and sentence.verb and not _is_question(sentence, section):
            yield section
            section, heading = [], Wording()
        if sentence.statements:
            sentence.wording = heading + sentence.wording
            section.append(sentence)
        else:
            heading += sentence.wording
    yield section


def _is_question(sentence: Sentence, before: Sequence[Sentence]) -> bool:
    """As "Find x + y" is, after the statements that tell what x and y are."""
    given = {letter for earlier in before for letter in _letters(earlier.statements)}
    letters = _letters(sentence.statements)
    return bool(letters) and letters <= given and not any(map(has_relation, sentence.statements))


def _problems(section: list[Sentence]) -> Iterator[Problem]:
    groups: list[Sentence] = []
    for sentence in _with_matrices_put_in(section):
        if groups and _belongs_to(sentence, groups[-1]):
            groups[-1] = _merged([groups[-1], sentence])
        else:
            groups.append(sentence)
    tied = _system_among(groups)
    for group in groups:
        if not any(group is part for part in tied):
            yield from _apart(group)
        elif group is tied[0]:
            system = _merged(tied)
            too_many = sum(map(is_equation, system.statements)) > len(_letters(system.statements))
            notes = ("taking the lines as one system",) * (too_many and any(g.step for g in tied))
            yield Problem(system.statements, system.wording, notes)


def _belongs_to(sentence: Sentence, before: Sentence) -> bool:
    """Whether one is a condition on the other, or it asks for a value that the other settles."""
    if sentence.step or not _letters(sentence.statements) & _letters(before.statements):
        return False
    if sentence.joined or (sentence.verb and _is_question(sentence, [before])):
        return True
    pairs = (sentence, before), (before, sentence)
    return not sentence.label and any(
        all(map(_is_bound, one.statements)) and not all(map(_is_order, other.statements))
        for one, other in pairs
    )


def _system_among(groups: Sequence[Sentence]) -> list[Sentence]:
    """The groups that make one system, if some equation ties several unknowns together.

    A group with enough equations stands alone. Labelled ones are exercises of their own, unless
    they have just as many equations as unknowns between them.
    """

    def equations(group: Sentence) -> list[Row]:
        return [row for row in group.statements if is_equation(row) and letters_of(row)]

    tied = [g for g in groups if len(own := equations(g)) == 1 or 0 < len(own) < len(_letters(own))]
    rows = [row for group in tied for row in equations(group)]
    if len(tied) < 2 or all(len(letters_of(row)) < 2 for row in rows):
        return []
    if any(group.label for group in tied) and len(rows) != len(_letters(rows)):
        return []
    questions = [g for g in groups if g.verb and _is_question(g, tied)]
    bounds = [g for g in groups if all(map(_is_bound, g.statements)) and not g.label and not g.step]
    return [g for g in groups if any(g is part for part in (*tied, *questions, *bounds))]


def _apart(group: Sentence) -> Iterator[Problem]:
    """A value is a problem of its own, unless the statements beside it speak of its letters."""
    given = _letters(list(filter(has_relation, group.statements)))
    together = [row for row in group.statements if has_relation(row) or letters_of(row) & given]
    for row in group.statements:
        if not any(row is other for other in together):
            yield Problem([row], group.wording)
        elif row is together[0]:
            yield Problem(together, group.wording)


def _with_matrices_put_in(section: list[Sentence]) -> Iterator[Sentence]:
    """Where "A = " names a matrix that other statements use, they get the matrix."""
    rows = [row for sentence in section for row in sentence.statements]
    named = {
        row[0].label: row
        for row in rows
        if re.fullmatch(r"[A-Z]=(\(\)|\[\])", text_of(row)) and row[2].cells
        if sum(any(n.label == row[0].label for n in walk(other)) for other in rows) > 1
        if sum(text_of(other[:2]) == text_of(row[:2]) for other in rows) == 1
    }

    def put_in(node: Node) -> Row:
        if node.label not in named or node.sub:
            return (node,)
        *_, opener, closer = named[node.label]
        return opener, replace(closer, sup=node.sup)

    for sentence in section:
        used = [row for row in sentence.statements if row not in named.values()]
        if statements := [rewritten(row, lambda r: sum(map(put_in, r), ())) for row in used]:
            yield replace(sentence, statements=statements)


def _merged(sentences: Sequence[Sentence]) -> Sentence:
    wording = sum((sentence.wording for sentence in sentences), Wording())
    wording.kinds, wording.ignored = (
        [*dict.fromkeys(wording.kinds)],
        [*dict.fromkeys(wording.ignored)],
    )
    statements = [row for sentence in sentences for row in sentence.statements]
    return replace(sentences[0], statements=statements, wording=wording)


def _letters(rows: Sequence[Row]) -> set[str]:
    return set[str]().union(*map(letters_of, rows))


def _is_order(row: Row) -> bool:
    return any(node.label in ORDERS for _, node in outermost(row))


def _is_bound(row: Row) -> bool:
    """Whether it only says where letters lie, as "x > 0" does. Nobody poses that as a problem."""
    signs = [index for index, node in outermost(row) if node.label in (*ORDERS, r"\in")]
    sides = [row[a + 1 : b] for a, b in zip([-1, *signs], [*signs, len(row)], strict=True)]
    return bool(signs) and all(
        not letters_of(side) or all(n.label in (*LETTERS, ",") and not n.sup for n in side)
        for side in sides
    )
