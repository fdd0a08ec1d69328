"""How sure a score is, whether two systems differ, and whether a confidence can be believed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.stats import binomtest


def bootstrap_interval(values: Sequence[float], *, resamples: int = 2000) -> tuple[float, float]:
    """The 95% percentile interval of the mean of one value for each image. It is seeded."""
    rng = np.random.default_rng(0)
    means = [rng.choice(values, len(values)).mean() for _ in range(resamples)]
    low, high = np.percentile(means, (2.5, 97.5))
    return float(low), float(high)


def paired_test(first: Sequence[bool], second: Sequence[bool]) -> float:
    """McNemar's exact two-sided p-value, from whether each system read each image right."""
    pairs = list(zip(map(bool, first), map(bool, second), strict=True))
    wins, losses = pairs.count((True, False)), pairs.count((False, True))
    return float(binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0


def reliability(
    confidences: Sequence[float], right: Sequence[bool]
) -> list[tuple[float, float, int]]:
    """Mean confidence, accuracy and count in each of ten equal bins that is not empty."""
    given, truth = np.array(confidences), np.array(right)
    bins = np.minimum(given * 10, 9).astype(int)
    return [
        (float(given[bins == b].mean()), float(truth[bins == b].mean()), int((bins == b).sum()))
        for b in np.unique(bins)
    ]


def calibration_error(confidences: Sequence[float], right: Sequence[bool]) -> float:
    """The expected calibration error over those bins."""
    return sum(abs(c - a) * n for c, a, n in reliability(confidences, right)) / len(right)


def accuracy_of_surest(confidences: Sequence[float], right: Sequence[bool], share: float) -> float:
    order = np.argsort(-np.array(confidences), kind="stable")
    return float(np.array(right)[order[: max(round(share * len(order)), 1)]].mean())
