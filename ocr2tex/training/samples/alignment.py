"""Gives each symbol of a line's label its ink.

The line reader, made to say the label, tells about where each character stands. Words take their
marks as in recognition. The other characters get the cover of candidates that suits them best.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np
from scipy import optimize, sparse

from ocr2tex.markup.labels import DRAWN_AS, LABEL_INDEX, STRAY_INDEX, network_label
from ocr2tex.markup.tree import Node, Relation, Row, numbered, rewritten, to_edges, walk
from ocr2tex.markup.words import is_words, words_label
from ocr2tex.models import Models
from ocr2tex.page.contours import InkLine, Words, find_contours
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.parts import MOST_MARKS, parts_of
from ocr2tex.reader.alphabet import SPACE, Level, Track
from ocr2tex.reader.evidence import Evidence
from ocr2tex.segmentation.candidates import Candidate, propose_symbols
from ocr2tex.segmentation.classification import CandidateScorer
from ocr2tex.segmentation.pieces import members
from ocr2tex.training.samples.forcing import forced
from ocr2tex.training.samples.transcripts import Said, spoken, transcript
from ocr2tex.words.separation import NEAR, find_words
from symbol_cnn.classes import FUNCTION_NAMES

#: In symbol heights: a character's frame lies no further than this from its ink.
FARTHEST = 1.2
#: In nats for each symbol height: a frame outside its ink, and ink on the wrong side for its track.
OUTSIDE_COST, SIDE_COST = 4.0, 0.7
#: The label knows better than the CNN, so no class and no stray mark is less likely than these.
LEAST_CHANCE, LEAST_STRAY = 3e-4, 0.004
#: Ink with less chance than this of being its symbol is odd. Odd neighbours are cut wrongly.
ODD = 0.005
#: In symbol heights: how far a child's middle may lie on the wrong side of its parent's.
SLACK = 0.25
_SIDES = {
    Relation.RIGHT: (1, 0), Relation.NEXT_CELL: (1, 0), Relation.NEXT_ROW: (0, 1),
    Relation.SUP: (0, -1), Relation.ABOVE: (0, -1), Relation.SUB: (0, 1), Relation.BELOW: (0, 1),
}  # fmt: skip


class Aligned(NamedTuple):
    """A tree in which each run of words is one symbol, and 1 + the symbol at each of the line's
    pixels. Stray marks have 0."""

    labels: list[str]
    edges: list[tuple[int, int]]
    owners: np.ndarray


class _Choice(NamedTuple):
    """A candidate as some characters, or with none as a stray mark."""

    candidate: int
    characters: tuple[int, ...]
    chance: float
    cost: float


def align(level: LevelLine, row: Row, models: Models) -> Aligned | None:
    """None if the ink does not fit the label, as where symbols cannot be cut apart."""
    marks, wanted = find_contours(level.mask, level.ink.dilation), transcript([row])
    if wanted is None or len(marks) > MOST_MARKS:
        return None
    if not (placed := forced(models.reader.read(level), wanted)):
        return None
    (frames, xs), said = placed, list(spoken(row))
    words, taken = find_words(frames, marks, level.ink.unit, lambda: models.lexicon)
    line = next(parts_of(level, marks, np.flatnonzero(~taken), words, None))
    runs = [_run_of(own, x, words, line.unit) for own, x in zip(said, xs, strict=True)]
    loose = [i for i, run in enumerate(runs) if run is None and said[i].character != SPACE]
    if any(said[index].character not in LABEL_INDEX for index in loose):
        return None
    scorer = CandidateScorer(line, models.classifier, None, Evidence(frames, level.ink.unit))
    found = _symbol_inks(line, scorer, row, {i: (said[i], xs[i]) for i in loose})
    if found is None:
        return None
    inks = [found.get(index) if run is None else words[run] for index, run in enumerate(runs)]
    return _owned(row, said, inks, marks.mask(taken), line.unit)


def _run_of(said: Said, x: float, runs: Sequence[Words], unit: float) -> int | None:
    """The run of words that a character of prose is in. Of stacked runs, the one on its side."""
    near = [i for i, run in enumerate(runs) if -NEAR * unit < _depth(x, run.box)]
    if said.level != Level.PROSE or not near:
        return None
    side = said.track - Track.MIDDLE
    return max(near, key=lambda i: min(_depth(x, runs[i].box), 0) + side * runs[i].box[1])


def _depth(x: float, box: Sequence[float]) -> float:
    return min(x - box[0], box[2] - x)


def _symbol_inks(
    line: InkLine, scorer: CandidateScorer, row: Row, loose: dict[int, tuple[Said, float]]
) -> dict[int, Candidate] | None:
    """The candidate of each ``loose`` character, by its place in the transcript."""
    if not len(line.boxes):
        return None if loose else {}
    proposal = propose_symbols(line, scorer)
    chances = np.concatenate([output[0] for output in scorer.outputs])
    boxes = np.array([candidate.box for candidate in proposal.candidates]) / line.unit
    heights = boxes[:, 1::2].mean(1)
    heights = (heights - np.median(heights[: len(line.boxes)])).clip(-2, 2)
    strays = chances[: len(line.boxes), STRAY_INDEX] + LEAST_STRAY
    choices = [_Choice(index, (), 1, -np.log(stray)) for index, stray in enumerate(strays)]
    for label, own in _readings_of(row, loose):
        x = np.mean([loose[index][1] for index in own]) / line.unit
        outside = np.maximum(boxes[:, 0] - x, x - boxes[:, 2])
        chance = chances[:, DRAWN_AS[LABEL_INDEX[label]]]
        costs = OUTSIDE_COST * outside.clip(0) - np.log(chance + LEAST_CHANCE)
        costs -= SIDE_COST * (loose[own[0]][0].track - Track.MIDDLE) * heights
        choices += [
            _Choice(c, own, chance[c], costs[c])
            for c in np.flatnonzero(outside < FARTHEST).tolist()
        ]
    if (chosen := _cheapest_cover(choices, proposal.pieces, list(loose))) is None:
        return None
    odd = [choice.chance < ODD for choice in sorted(chosen, key=lambda c: boxes[c.candidate, 0])]
    if any(map(all, itertools.pairwise(odd))):
        return None
    return {
        i: proposal.candidates[choice.candidate] for choice in chosen for i in choice.characters
    }


def _readings_of(
    row: Row, loose: dict[int, tuple[Said, float]]
) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Each character is a symbol, and so are the letters of a function's name together."""
    yield from ((said.character, (index,)) for index, (said, _) in loose.items())
    for node in walk(row):
        if node.label in FUNCTION_NAMES:
            yield (
                node.label,
                tuple(i for i, (said, _) in loose.items() if said.symbol == node.symbol),
            )


def _cheapest_cover(
    choices: Sequence[_Choice], pieces: Sequence[int], characters: Sequence[int]
) -> list[_Choice] | None:
    """Those that use every piece of ink and every character exactly once."""
    count = max(pieces).bit_length()
    rows = {character: count + place for place, character in enumerate(characters)}
    used = [
        (place, column)
        for column, choice in enumerate(choices)
        for place in (*members(pieces[choice.candidate]), *map(rows.get, choice.characters))
    ]
    uses = sparse.coo_array(
        (np.ones(len(used)), np.array(used).T), (count + len(rows), len(choices))
    )
    result = optimize.milp(
        [choice.cost for choice in choices],
        constraints=optimize.LinearConstraint(uses, 1, 1),
        integrality=np.ones(len(choices)),
        options={"presolve": False},  # It takes longer than solving does.
    )
    return list(itertools.compress(choices, result.x > 0.5)) if result.success else None


def _owned(
    row: Row,
    said: Sequence[Said],
    inks: Sequence[Candidate | Words | None],
    words_mask: np.ndarray,
    unit: float,
) -> Aligned | None:
    """``inks`` has each character's. Prose becomes a symbol for each run and each loose sign."""
    by_symbol: dict[int, list[tuple[str, Candidate | Words]]] = defaultdict(list)
    masks: list[np.ndarray] = []
    for own, ink in zip(said, inks, strict=True):
        by_symbol[own.symbol] += [(own.character, ink)] if ink else []

    def inked(node: Node, own: Sequence[Candidate | Words]) -> Node:
        masks.append(mask := np.zeros_like(words_mask))
        for ink in own:
            left, top, right, bottom = ink.box
            window = slice(top, bottom), slice(left, right)
            mask[window] |= ink.mask if isinstance(ink, Candidate) else words_mask[window]
        return replace(node, symbol=len(masks) - 1)

    def parts(node: Node) -> Iterator[Node]:
        if not is_words(node.label):
            yield inked(node, [ink for _, ink in by_symbol[node.symbol]])
            return
        for _, same in itertools.groupby(by_symbol[node.symbol], lambda pair: id(pair[1])):
            character, ink = next(same)
            yield inked(Node(words_label(ink.text) if isinstance(ink, Words) else character), [ink])

    if any(is_words(node.label) and (node.sub or node.sup) for node in walk(row)):
        return None
    row = rewritten(row, lambda nodes: tuple(part for node in nodes for part in parts(node)))
    ordered = [masks[node.symbol] for node in walk(row)]
    labels, edges = to_edges(numbered([row]))
    owners = np.zeros(words_mask.shape, np.uint8)
    for symbol, mask in enumerate(ordered, 1):
        owners[mask > 0] = symbol
    if len(np.unique(owners[owners > 0])) < len(labels) or not _hangs_right(ordered, edges, unit):
        return None
    return Aligned(
        [name if is_words(name) else network_label(name) for name in labels], edges, owners
    )


def _hangs_right(
    masks: Sequence[np.ndarray], edges: Sequence[tuple[int, int]], unit: float
) -> bool:
    """Whether each symbol lies on that side of its parent which its relation names."""
    boxes = np.array([cv2.boundingRect(mask) for mask in masks])
    middles = (boxes[:, :2] + boxes[:, 2:] / 2) / unit
    return all(
        (middles[child] - middles[parent]) @ _SIDES.get(Relation(relation), (0, 0)) > -SLACK
        for child, (parent, relation) in enumerate(edges)
        if parent >= 0
    )
