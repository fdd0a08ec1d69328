"""The labels of the tree. They are the symbol classes, and the roles that only context tells."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.markup.bold import BOLD
from ocr2tex.markup.fonts import LETTERED
from ocr2tex.markup.negation import NEGATED
from ocr2tex.markup.tree import ACCENTS, ENCLOSING, FRACTION, GAP, GRID_FENCES, ROOT, RULE, Relation
from ocr2tex.markup.words import is_words, words_label, words_of
from symbol_cnn.classes import CLASS_INDEX, CLASSES, NOT_A_SYMBOL, STRAY, WORDS

#: Each role, and the symbol class that it is drawn as.
ROLES = {
    FRACTION: "-", RULE: "-", r"\cdot": ".", r"\|": r"\parallel", r"\bigcup": r"\cup",
    r"\bigcap": r"\cap", r"\bigoplus": r"\oplus",
    **{accent: drawn for accent, drawn in ACCENTS.items() if accent != drawn},
}  # fmt: skip
LABELS = (*CLASSES, *ROLES)
LABEL_INDEX = {label: index for index, label in enumerate(LABELS)}
#: For each label, the index of the symbol class that it is drawn as.
DRAWN_AS = np.array([CLASS_INDEX[ROLES.get(label, label)] for label in LABELS])
#: The same for the roles alone. Picking columns is slow, and a class is drawn as itself.
ROLES_DRAWN_AS = DRAWN_AS[len(CLASSES) :]
STRAY_INDEX = LABEL_INDEX[STRAY]
NOT_A_SYMBOL_INDEX = LABEL_INDEX[NOT_A_SYMBOL]
WORDS_INDEX = LABEL_INDEX[WORDS]


def network_label(label: str) -> str:
    """The one of ``LABELS`` that stands for a result's label: without its weight or its words."""
    return WORDS if is_words(label) else BOLD.get(label, label)


def is_label(label: str) -> bool:
    """Whether a symbol of a result may have this label."""
    if is_words(label):
        return bool(words_of(label)) and label == words_label(words_of(label))
    known = BOLD.get(label, label) in LABEL_INDEX and label not in (STRAY, NOT_A_SYMBOL, WORDS)
    return known or label == GAP or label in NEGATED or label in LETTERED


def _takes(label: str, relation: Relation) -> bool:
    if label in (RULE, GAP) and relation.nests:
        return False
    if relation == Relation.ABOVE:
        return label in (FRACTION, ROOT)
    if relation == Relation.BELOW:
        return label == FRACTION
    if relation == Relation.INSIDE:
        return label in ENCLOSING or label in GRID_FENCES
    return True


def _needs(label: str, relation: Relation) -> bool:
    if label == FRACTION:
        return relation in (Relation.ABOVE, Relation.BELOW)
    return relation == Relation.INSIDE and label in ENCLOSING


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
        if not isinstance(label, str) or not is_label(label):
            raise ValueError(f"{label!r} is not a known symbol")
        if index and (parent is None or not 0 <= parent < index):
            raise ValueError(f"symbol {index} does not hang from an earlier one")
        if parent is not None and not _takes(symbols[parent][0], relation):
            raise ValueError(f"{symbols[parent][0]} takes nothing {relation.name.lower()}")
        depths.append(0 if parent is None else depths[parent] + relation.nests)
        if depths[-1] > MAX_DEPTH:
            raise ValueError(f"nesting is deeper than {MAX_DEPTH}")
