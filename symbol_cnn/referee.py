"""The referee: a second CNN, which looks again at the crops that the first is unsure of."""

from __future__ import annotations

import numpy as np

from symbol_cnn import classifier

#: The name of its folder, which holds a classifier like any other.
KIND = "referee"
SHIPPED = classifier.SHIPPED / KIND
#: A crop whose likeliest class has less than this is shown to the referee.
UNSURE_BELOW = 0.9
#: The referee's weight in the geometric mean of the two opinions. Chosen on CROHME 2013.
WEIGHT = 0.6


def refereed(
    probabilities: np.ndarray, crops: np.ndarray, referee: classifier.SymbolClassifier
) -> np.ndarray:
    """``probabilities`` of the ``crops``, joined with the referee's. A zero stays a zero."""
    joined = probabilities ** (1 - WEIGHT) * (referee.run(crops)[0] + 1e-9) ** WEIGHT
    return joined / joined.sum(1, keepdims=True)
