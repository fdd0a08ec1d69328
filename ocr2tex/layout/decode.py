"""Turns the layout network's scores into the likeliest legal tree."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ocr2tex.layout.assignment import best_columns
from ocr2tex.layout.network import IMPOSSIBLE, LayoutScores
from ocr2tex.markup.labels import MAX_DEPTH, NEEDS, TAKES
from ocr2tex.markup.tree import Relation
from symbol_cnn.networks.scores import log_softmax

RELATIONS = len(Relation)
#: The log-probability that a fraction, root or accent loses for each part that it lacks.
HOLLOW = -5.0
#: The weight of a parent's choice of child, beside the child's choice of parent.
PARENT_WEIGHT = 0.5
MAX_REPAIRS = 10
#: (labels, relations), and the other way round. Products of floats are the fast ones.
_TAKES, _REFUSES, _NEEDS = (table.astype(np.float32) for table in (TAKES, ~TAKES.T, NEEDS.T))
_NESTS = [relation.nests for relation in Relation]
_FREE = [bool(takers.all()) for takers in TAKES.T]


@dataclass(frozen=True)
class Tree:
    """Each symbol's edge and its log-probability, and the log-probabilities of the labels that
    fit the symbol's children."""

    edges: list[tuple[int, int]]
    edge_scores: np.ndarray
    label_scores: np.ndarray


def decode_tree(scores: LayoutScores, labels: np.ndarray) -> Tree:
    """``labels`` (n, labels) has the log-probabilities to use, with IMPOSSIBLE for banned ones.

    Each symbol takes one free (parent, relation) slot, which is an assignment problem. Where the
    result has a cycle or breaks the grammar, the edge that costs least to lose is banned.
    """
    count = len(labels)
    edges = scores.edges.astype(float, order="C")
    edges.reshape(-1, RELATIONS)[:: count + 1] += IMPOSSIBLE  # None is its own parent.
    parents = log_softmax(np.concatenate([edges.reshape(count, -1), scores.first[:, None]], 1))
    fitting = np.log(np.exp(labels) @ _TAKES + 1e-30)
    gains = parents.copy()
    gains[:, :-1] += (PARENT_WEIGHT * (edges - scores.childless) + fitting).reshape(count, -1)

    slots = _assign(gains)
    repairs = 0
    while (faulty := _faults(slots, labels)) and (repairs := repairs + 1) <= MAX_REPAIRS:
        trials = []
        for child in sorted(faulty, key=lambda child: parents[child, slots[child]])[:4]:
            banned = gains.copy()
            banned[child, slots[child]] = IMPOSSIBLE
            own = _assign(banned)
            trials.append((banned[np.arange(count), own].sum(), own, banned))
        _, slots, gains = max(trials, key=lambda trial: trial[0])
    if faulty:
        slots = np.r_[count, np.arange(count - 1)] * RELATIONS  # One row, from left to right.

    used = _used(slots)
    allowed = IMPOSSIBLE * (used @ _REFUSES > 0) + HOLLOW * (~used @ _NEEDS)
    found = [(p if p < count else -1, r) for p, r in (divmod(s, RELATIONS) for s in slots.tolist())]
    return Tree(found, parents[np.arange(count), slots], labels + allowed)


def _assign(gains: np.ndarray) -> np.ndarray:
    """Some symbol must take the last slot, and be first. Mostly one does so unasked."""
    slots = best_columns(gains)
    if gains.shape[1] - 1 in slots.tolist():
        return slots
    favoured = gains.copy()
    favoured[:, -1] -= IMPOSSIBLE / 10
    return best_columns(favoured)


def _used(slots: np.ndarray) -> np.ndarray:
    """(n, relations): which children each symbol has."""
    used = np.zeros((len(slots) + 1) * RELATIONS, bool)
    used[slots] = True
    return used.reshape(-1, RELATIONS)[:-1]


def _faults(slots: np.ndarray, labels: np.ndarray) -> list[int]:
    """Symbols whose edges make a cycle, nest too deep, or give a parent what no label can take."""
    parents, relations = (part.tolist() for part in np.divmod(slots, RELATIONS))
    depths = {len(slots): 0}
    for start in range(len(slots)):
        path, symbol = list[int](), start
        while symbol not in depths:
            if symbol in path:
                return path[path.index(symbol) :]
            path.append(symbol)
            symbol = parents[symbol]
        for symbol in reversed(path):
            depths[symbol] = depths[parents[symbol]] + _NESTS[relations[symbol]]
            if depths[symbol] > MAX_DEPTH:
                return [symbol]
    bound = [
        c for c, parent in enumerate(parents) if parent < len(slots) and not _FREE[relations[c]]
    ]
    if not bound:
        return []
    possible = ((_used(slots) @ _REFUSES == 0) & (labels > IMPOSSIBLE / 2)).any(1).tolist()
    return [child for child in bound if not possible[parents[child]]]
