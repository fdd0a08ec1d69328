"""What both modes add to their networks' label logits, as real ink differs from training ink."""

from __future__ import annotations

import numpy as np

from ocr2tex.markup.labels import LABELS, ROLES_DRAWN_AS

#: In log-odds, chosen on CROHME 2013. The networks overrule the CNN a little too readily, so the
#: CNN's log-probabilities count this much more. And training shows them the ornate twins of plain
#: symbols far more often than people write them.
EVIDENCE, ORNATE = 0.2, -2.0
_PRIOR = ORNATE * np.array(
    [name.startswith((r"\mathcal", r"\mathbb", r"\ell", r"\top", r"\bullet")) for name in LABELS],
    np.float32,
)


def corrections(probabilities: np.ndarray) -> np.ndarray:
    """(n, labels), from the CNN's probabilities."""
    drawn = np.concatenate([probabilities, probabilities.take(ROLES_DRAWN_AS, 1)], 1)
    return EVIDENCE * np.log(drawn + 1e-4) + _PRIOR
