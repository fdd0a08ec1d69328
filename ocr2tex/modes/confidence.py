"""Turns raw scores into the chance of being right."""

from __future__ import annotations

import math
from collections.abc import Sequence


def doubt_features(*log_probabilities: float) -> list[float]:
    """The log-odds of all decisions being right, and how much doubt each kind of them holds."""
    doubts = [min(max(-part, 0), 50) for part in log_probabilities]
    total = sum(doubts) + 1e-3
    return [-total - math.log(-math.expm1(-total)), *[math.log(d + 0.02) for d in doubts]]


def calibrated(features: Sequence[float], weights: Sequence[float] | None) -> float:
    """A logistic model's answer; the last weight is its intercept. None keeps the raw odds."""
    odds = features[0]
    if weights is not None:
        odds = sum([value * weight for value, weight in zip([*features, 1], weights, strict=True)])
    # The model is fitted on writing. On scribbles it must not outbid the raw odds by much.
    return 1 / (1 + math.exp(-max(min(odds, features[0] + 3, 30), -30)))
