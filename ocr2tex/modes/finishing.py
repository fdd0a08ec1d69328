"""Adds to a mode's trees what its network does not say: the words, bold letters and wide gaps."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.markup.bold import bold_label
from ocr2tex.markup.grids import is_rule
from ocr2tex.markup.tree import GAP, RULE, Node, Row, rewritten, walk
from ocr2tex.markup.words import is_words, words_label
from ocr2tex.segmentation.shortlist import Shortlist
from symbol_cnn.classes import OPERATORS, RELATIONS, WEIGHTS

#: The CNN's chance from which a letter is clearly bold.
CLEARLY_BOLD = 0.9
#: In symbol heights, and in multiples of the line's usual space: a gap that parts two statements.
WIDE_GAP, WIDE_SPACES = 2.0, 3.0
#: In symbol heights: people leave much room beside a sign, so there a gap must be this wide.
WIDE_GAP_AT_SIGN = 5.0
_SIGNS = {*OPERATORS, *RELATIONS, r"\cdot", "/"}


def finished(
    lines: Sequence[Row], candidates: Sequence[int], shortlist: Shortlist
) -> list[tuple[Row, ...]]:
    """The rows of each line of the result: one, or all those of a column sum.

    ``candidates`` has each symbol's place on the shortlist. A gap is a node with the symbol -1.
    """

    def labelled(node: Node) -> Row:
        candidate = candidates[node.symbol]
        if candidate in shortlist.words and not node.cells:
            # A network that never saw words may take their wide box for a root or a bar.
            words = Node(words_label(shortlist.words[candidate].text), node.symbol)
            if held := node.above + node.below + node.inside:
                return (words, *held, *node.sub, *node.sup)
            return (replace(node, label=words.label),)
        weights = shortlist.weights[candidate]
        if weights[0] < 1 - CLEARLY_BOLD:
            return (replace(node, label=bold_label(node.label, WEIGHTS[weights.argmax()])),)
        return (node,)

    lines = [rewritten(line, lambda row: sum(map(labelled, row), ())) for line in lines]
    if len(lines) > 1 and any(map(is_rule, lines)):
        return [tuple(lines)]
    boxes = shortlist.boxes[list(candidates)].tolist()
    return [(_with_gaps(_without_rules(line), boxes),) for line in lines]


def _without_rules(row: Row) -> Row:
    return tuple(replace(node, label="-") if node.label == RULE else node for node in row)


def _with_gaps(row: Row, boxes: Sequence[Sequence[float]]) -> Row:
    if len(row) < 2:
        return row
    spans = [[boxes[part.symbol] for part in walk((node,))] for node in row]
    spaces = [
        min(box[0] for box in after) - max(box[2] for box in before)
        for before, after in itertools.pairwise(spans)
    ]
    nodes = [row[0]]
    for index, (node, space) in enumerate(zip(row[1:], spaces, strict=True)):
        before = row[index]
        if space > WIDE_GAP and not before.cells and len(spaces) > 1:
            at_sign = before.label in _SIGNS or node.label in _SIGNS
            usual = np.median(np.delete(spaces, index))
            least = (
                WIDE_GAP_AT_SIGN if at_sign or is_words(node.label) or is_words(before.label) else 0
            )
            nodes += [Node(GAP)] * bool(space > max(least, WIDE_SPACES * usual))
        nodes.append(node)
    return tuple(nodes)
