import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from ocr2tex.layout.assignment import best_columns


@given(st.integers(1, 12), st.integers(0, 6), st.integers(0, 10**6), st.booleans())
def test_sum_is_as_large_as_scipys(rows, spare, seed, ties):
    rng = np.random.default_rng(seed)
    gains = rng.normal(size=(rows, rows + spare)) + 2 * rng.normal(size=rows + spare)
    gains = np.where(rng.random(gains.shape) < 0.2, -1e4, gains.round() if ties else gains)
    columns = best_columns(gains)
    assert len(set(columns.tolist())) == rows
    best = gains[linear_sum_assignment(gains, maximize=True)].sum()
    assert gains[np.arange(rows), columns].sum() == pytest.approx(best)
