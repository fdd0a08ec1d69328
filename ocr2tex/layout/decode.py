"""Turns the layout network's scores into the likeliest legal tree."""

from __future__ import annotations

import functools
from typing import NamedTuple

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
_TAKES = TAKES.astype(float)
_NESTS = [relation.nests for relation in Relation]
_FREE = [bool(takers.all()) for takers in TAKES.T]


class Tree(NamedTuple):
    """Each symbol's edge and label, and the log-probabilities of both. ``label_scores`` has those
    of all the labels that fit the symbol's children."""

    edges: list[tuple[int, int]]
    edge_scores: list[float]
    labels: list[int]
    naming: list[float]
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
    tree, repairs = _tree(slots.tolist(), parents, labels), 0
    while (faulty := _faults(tree)) and (repairs := repairs + 1) <= MAX_REPAIRS:
        trials = []
        for child in sorted(faulty, key=tree.edge_scores.__getitem__)[:4]:
            banned = gains.copy()
            banned[child, slots[child]] = IMPOSSIBLE
            own = _assign(banned)
            trials.append((banned[np.arange(count), own].sum(), own, banned))
        _, slots, gains = max(trials, key=lambda trial: trial[0])
        tree = _tree(slots.tolist(), parents, labels)
    if faulty:  # One row, from left to right.
        return _tree([RELATIONS * parent for parent in (count, *range(count - 1))], parents, labels)
    return tree


def _assign(gains: np.ndarray) -> np.ndarray:
    """Some symbol must take the last slot, and be first. Mostly one does so unasked."""
    slots = best_columns(gains)
    if gains.shape[1] - 1 in slots.tolist():
        return slots
    favoured = gains.copy()
    favoured[:, -1] -= IMPOSSIBLE / 10
    return best_columns(favoured)


def _tree(slots: list[int], parents: np.ndarray, labels: np.ndarray) -> Tree:
    edges, children = [], [0] * (len(slots) + 1)
    for slot in slots:
        parent, relation = divmod(slot, RELATIONS)
        edges.append((parent if parent < len(slots) else -1, relation))
        children[parent] |= 1 << relation
    scores = labels + np.array([_fit(own) for own in children[:-1]])
    best, symbols = scores.argmax(1).tolist(), range(len(slots))
    edge_scores, naming = map(parents.item, symbols, slots), map(scores.item, symbols, best)
    return Tree(edges, list(edge_scores), best, list(naming), scores)


@functools.cache
def _fit(children: int) -> np.ndarray:
    """What each label's score changes by, for a symbol with a child in these relations, as bits."""
    used = children >> np.arange(RELATIONS) & 1 == 1
    return IMPOSSIBLE * (used & ~TAKES).any(1) + HOLLOW * (~used & NEEDS).sum(1)


def _faults(tree: Tree) -> list[int]:
    """Symbols whose edges make a cycle, nest too deep, or give a parent what no label can take."""
    depths = {-1: 0}
    for start in range(len(tree.edges)):
        path, symbol = list[int](), start
        while symbol not in depths:
            if symbol in path:
                return path[path.index(symbol) :]
            path.append(symbol)
            symbol = tree.edges[symbol][0]
        for symbol in reversed(path):
            parent, relation = tree.edges[symbol]
            depths[symbol] = depths[parent] + _NESTS[relation]
            if depths[symbol] > MAX_DEPTH:
                return [symbol]
    return [
        child
        for child, (parent, relation) in enumerate(tree.edges)
        if parent >= 0 and tree.naming[parent] < IMPOSSIBLE / 2 and not _FREE[relation]
    ]
