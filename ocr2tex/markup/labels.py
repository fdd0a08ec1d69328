"""The labels of the tree. They are the symbol classes, and the roles that only context tells."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.markup.tree import ACCENTS, FRACTION, GRID_FENCES, ROOT, Relation
from symbol_cnn.classes import CLASS_INDEX, CLASSES, NOT_A_SYMBOL, STRAY

#: Each role, and the symbol class that it is drawn as.
ROLES = {FRACTION: "-", r"\cdot": ".", **ACCENTS}
LABELS = (*CLASSES, *ROLES)
LABEL_INDEX = {label: index for index, label in enumerate(LABELS)}
#: For each label, the index of the symbol class that it is drawn as.
DRAWN_AS = np.array([CLASS_INDEX[ROLES.get(label, label)] for label in LABELS])
STRAY_INDEX = LABEL_INDEX[STRAY]
NOT_A_SYMBOL_INDEX = LABEL_INDEX[NOT_A_SYMBOL]


def _takes(label: str, relation: Relation) -> bool:
    if relation == Relation.ABOVE:
        return label in (FRACTION, ROOT)
    if relation == Relation.BELOW:
        return label == FRACTION
    if relation == Relation.INSIDE:
        return label == ROOT or label in ACCENTS or label in GRID_FENCES
    return True


def _needs(label: str, relation: Relation) -> bool:
    if label == FRACTION:
        return relation in (Relation.ABOVE, Relation.BELOW)
    return relation == Relation.INSIDE and (label == ROOT or label in ACCENTS)


#: The grammar, by (label, relation): which children a label may have, and which it should have.
TAKES = np.array([[_takes(label, relation) for relation in Relation] for label in LABELS])
NEEDS = np.array([[_needs(label, relation) for relation in Relation] for label in LABELS])
#: Deeper nesting is not handwriting, and TeX and Python both have limits.
MAX_DEPTH = 16


def check_tree(symbols: Sequence[tuple[str, int | None, Relation]]) -> None:
    """Raise ``ValueError`` unless (label, parent, relation) make one legal line, parents first."""
    if not symbols or symbols[0][1:] != (None, Relation.RIGHT):
        raise ValueError("a line must start with a symbol that has no parent")
    if len({symbol[1:] for symbol in symbols}) < len(symbols):
        raise ValueError("two symbols hang in the same place")
    depths: list[int] = []
    for index, (label, parent, relation) in enumerate(symbols):
        if label not in LABEL_INDEX or label in (STRAY, NOT_A_SYMBOL):
            raise ValueError(f"{label!r} is not a known symbol")
        if index and (parent is None or not 0 <= parent < index):
            raise ValueError(f"symbol {index} does not hang from an earlier one")
        if parent is not None and not _takes(symbols[parent][0], relation):
            raise ValueError(f"{symbols[parent][0]} takes nothing {relation.name.lower()}")
        depths.append(0 if parent is None else depths[parent] + relation.nests)
        if depths[-1] > MAX_DEPTH:
            raise ValueError(f"nesting is deeper than {MAX_DEPTH}")
