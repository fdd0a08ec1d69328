"""Gives each row its own column, for the largest sum, by shortest augmenting paths.

Nearly every row can have its favourite, so this takes microseconds. Importing SciPy's solver would
double the time of a cold start.
"""

from __future__ import annotations

import numpy as np


def best_columns(gains: np.ndarray) -> np.ndarray:
    """The column of each row of ``gains``, which has no more rows than columns."""
    columns = gains.argmax(1)
    if len(set(columns.tolist())) == len(columns):
        return columns
    prices = np.zeros(gains.shape[1])
    rows = np.full(len(prices), -1)
    rows[columns] = np.arange(len(columns))
    for start in np.flatnonzero(rows[columns] != np.arange(len(columns))).tolist():
        # What it costs to free each column for ``start``, and which row would then move into it.
        costs, movers = prices - gains[start], np.full(len(prices), start)
        unsettled = np.ones(len(prices), bool)
        while (row := rows[column := np.where(unsettled, costs, np.inf).argmin()]) >= 0:
            unsettled[column] = False
            moving = prices - gains[row]
            moving += costs[column] - moving[column]
            cheaper = unsettled & (moving < costs)
            costs[cheaper], movers[cheaper] = moving[cheaper], row
        prices[~unsettled] += costs[column] - costs[~unsettled]
        while row != start:
            rows[column] = row = movers[column]
            columns[row], column = column, columns[row]
    return columns
