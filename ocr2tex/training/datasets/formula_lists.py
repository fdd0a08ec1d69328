"""Reads a formula of the corpus, or a sentence with formulas in it, as a tree that we can write."""

from __future__ import annotations

import re
from dataclasses import replace

from ocr2tex.markup.grids import is_rule
from ocr2tex.markup.labels import LABEL_INDEX, network_label
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import ENCLOSING, FRACTION, GAP, RULE, Node, Row, numbered, rewritten, walk
from ocr2tex.markup.words import words_label
from symbol_cnn.classes import FUNCTION_NAMES

#: The lists have a space between all tokens, and so none between words.
_SPELLED_TEXT = re.compile(r"\\(text|textrm|textit|textbf|mbox|mathrm) \{ ([^{}]*)\}")
_SHORT_WORDS = set(
    "if and for or all as is in of on at to with when then else so by odd even".split()
)
#: Shorter runs of letters in ``\text`` are mostly units and the names of operators.
SHORTEST_OTHER_WORD = 5


def read_formula(latex: str) -> tuple[Row, ...] | None:
    """The lines of a formula, or None if our symbols and structures cannot write it."""
    lines = read_latex(_SPELLED_TEXT.sub(_words_or_letters, latex), styled=True)
    lines = tuple(filter(None, (rewritten(line, _tidied) for line in lines)))
    nodes = [node for line in lines if not is_rule(line) for node in walk(line)]
    for node in nodes:
        known = node.label == GAP or network_label(node.label) in LABEL_INDEX
        hollow = not node.inside and node.label in ENCLOSING
        if hollow or not known or node.label == RULE or not all(map(all, node.cells)):
            return None
        if node.label == FRACTION and not (node.above and node.below):
            return None
    return numbered(lines) if nodes else None


def sentence_latex(sentence: str) -> str:
    """Prose with inline ``$…$`` as one formula with runs of words."""
    parts = enumerate(sentence.split("$"))
    return " ".join(part if index % 2 else _prose(part.strip()) for index, part in parts)


def _prose(text: str) -> str:
    """Punctuation alone is read with the mathematics that it follows."""
    return words_label(text) if any(map(str.isalpha, text)) else re.sub(r"[^,.;:()]", "", text)


def _words_or_letters(match: re.Match[str]) -> str:
    letters = re.sub(r"\\[a-z]+|[^a-zA-Z]", "", match[2])
    long = len(letters) >= SHORTEST_OTHER_WORD and match[1] != "mathrm"
    return words_label(letters) if long or letters in _SHORT_WORDS else f"{{ {match[2]}}}"


def _tidied(row: Row) -> Row:
    """One gap where there are several, none at the ends, and "s i n" as the symbol that it is."""
    nodes: list[Node] = []
    for node in row:
        if node.label == GAP and (not nodes or nodes[-1].label == GAP or node.sub or node.sup):
            continue
        nodes.append(node)
        name = "\\" + "".join(part.label for part in nodes[-3:])
        if name in FUNCTION_NAMES and not any(part.sub or part.sup for part in nodes[-3:-1]):
            nodes[-3:] = [replace(node, label=name)]
    return tuple(nodes[:-1] if nodes and nodes[-1].label == GAP else nodes)
