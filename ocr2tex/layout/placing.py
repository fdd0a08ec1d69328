"""Adds what the line reader says of roles and levels to the layout network's scores."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocr2tex.layout.network import LayoutScores
from ocr2tex.markup.tree import Relation
from ocr2tex.reader.alphabet import Level
from ocr2tex.reader.evidence import Placing

#: The powers to which the reader's chances of an edge and of a role count, and the least of them.
LEVEL_WEIGHT, ROLE_WEIGHT, LEAST_CHANCE = 0.7, 0.7, 0.03
#: The level that each relation leads to. In the others, a child is on its parent's level.
_ENTERS = {
    Relation.SUP: Level.SUP,
    Relation.SUB: Level.SUB,
    Relation.ABOVE: Level.ABOVE,
    Relation.BELOW: Level.BELOW,
}


def with_placing(scores: LayoutScores, placing: Placing) -> LayoutScores:
    levels, plain = placing.levels, [Level.PROSE, Level.BASELINE, Level.CELL]
    merged = np.column_stack([levels[:, plain].sum(1), levels[:, list(_ENTERS.values())]])
    chances = np.repeat((merged @ merged.T)[..., None], len(Relation), 2)
    chances[..., list(_ENTERS)] = merged[:, None, 1:]
    edges = scores.edges + LEVEL_WEIGHT * np.log(chances + LEAST_CHANCE)
    labels = scores.labels + ROLE_WEIGHT * np.log(placing.roles + LEAST_CHANCE)
    return replace(scores, edges=edges, labels=labels)
