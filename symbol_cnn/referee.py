"""The referee: a second CNN, which looks again at the crops that the first is unsure of."""

from __future__ import annotations

import numpy as np

from symbol_cnn import classifier

KIND = "referee"
SHIPPED = classifier.SHIPPED / KIND
#: A crop whose likeliest class has less than this is shown to the referee.
UNSURE_BELOW = 0.8
#: The referee's weight in the geometric mean of the two opinions. Chosen on CROHME 2013.
WEIGHT = 0.6
#: The referee trains on more true symbols than a shortlist has. So its odds for the last two
#: classes, stray and no symbol, are multiplied by this.
NO_SYMBOL_ODDS = 2.2


class Referee(classifier.SymbolClassifier):
    """A classifier like the first, in a folder of its own kind."""

    _kind = KIND


def joined(first: np.ndarray, referee: np.ndarray) -> np.ndarray:
    """The probabilities of both networks as one. A class that the first lacks stays at zero."""
    mean = first ** (1 - WEIGHT) * (referee + 1e-9) ** WEIGHT
    mean[:, -2:] *= NO_SYMBOL_ODDS**WEIGHT
    return mean / mean.sum(1, keepdims=True)
