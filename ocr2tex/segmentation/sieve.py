"""What the search for symbols could try next, as a sieve sees it."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Sized
from typing import NamedTuple

import numpy as np

#: A contour's index, and a set of its pieces or WHOLE.
Part = tuple[int, int]
WHOLE = -1
#: The last measure of a cut. That of a union or a split is never negative.
CUT = -3
#: An option's index, one of its sides, and the index of a judged candidate that is in that side.
Share = tuple[int, int, int]


class Options(NamedTuple):
    """Unions, or splits, or cuts. Each of the first joins or parts two sides, and ``makes`` one
    candidate or two. A cut has its contour there, and that and its likeliest union as its sides.

    ``measures`` (n, 13) starts with the sides' boxes in symbol heights. ``shares`` (n, 2, judged)
    says how much of each side is each of the candidates ``judged``; a split has just its whole.
    """

    makes: list[tuple[frozenset[Part], ...]]
    measures: Sequence[Sequence[float]]
    judged: list[frozenset[Part]]
    shares: np.ndarray
    are_cuts: bool = False


#: Marks the options that are worth judging.
Sieve = Callable[[Options], Sequence[bool]]


def shares_of(options: Sized, judged: Sized, ones: Sequence[Share]) -> np.ndarray:
    shares = np.zeros((len(options), 2, count := len(judged)), np.float32)
    shares.put([(2 * option + side) * count + index for option, side, index in ones], 1)
    return shares
