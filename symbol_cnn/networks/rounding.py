"""Rounds a layer's weights so that its outputs change least, as GPTQ does (Frantar et al., 2022).

Inputs vary together, so the weights that are not yet rounded can make up for those that are.
"""

from __future__ import annotations

import numpy as np

#: This share of the mean variance is added to each input's, as the samples are few.
DAMPING = 0.01


def rounded(weights: np.ndarray, inputs: np.ndarray, largest: int) -> np.ndarray:
    """Whole numbers up to ``largest`` for ``weights`` (out, in). ``inputs`` (n, in) are typical."""
    spread = np.atleast_2d(np.cov(inputs, rowvar=False))
    spread += (DAMPING * spread.diagonal().mean() + 1e-9) * np.eye(len(spread))
    order = np.argsort(-spread.diagonal())  # The liveliest inputs have most left to make up.
    amends = np.linalg.cholesky(np.linalg.inv(spread[order][:, order]))
    rest = weights.T[order].astype(np.float64)
    for index, exact in enumerate(rest):
        error = exact - np.rint(exact).clip(-largest, largest)
        rest[index:] -= np.outer(amends[index:, index] / amends[index, index], error)
    return np.rint(rest[np.argsort(order)].T)
