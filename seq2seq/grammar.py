"""The grammar of LaTeX tokens that decoding is held to.

A token that opens a group carries its brace, so no step is spent on a token that is forced.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

END, CLOSE, SUP, SUB = "<end>", "}", "^{", "_{"
FRACTION, DENOMINATOR = r"\frac{", "}{"
INDEXED_ROOT, RADICAND = r"\sqrt[", "]{"
GRID, END_GRID, NEXT_CELL, NEXT_ROW = r"\begin{matrix}", r"\end{matrix}", "&", "\\\\"
#: The tokens that are not written as ink. Every vocabulary starts with them.
STRUCTURE = (END, CLOSE, SUP, SUB, DENOMINATOR, RADICAND, GRID, END_GRID, NEXT_CELL, NEXT_ROW)
FENCES = ("(", "[", "|", r"\{")
MAX_DEPTH = 12
#: The position of no symbol.
NOWHERE = 0


class State(NamedTuple):
    """The innermost open group: what closes it, what may follow its last symbol, and the positions
    of that symbol and of the one that the group belongs to."""

    closer: str = END
    #: Which of GRID, SUB and SUP may come next; None while the group, cell or row is empty.
    suffixes: tuple[str, ...] | None = None
    last: int = NOWHERE
    owner: int = NOWHERE
    outer: State | None = None
    depth: int = 0

    def after(self, token: str, position: int) -> State:
        """The state after an allowed ``token``. A symbol's ``position`` is where it is written."""
        if token in (CLOSE, END_GRID):
            assert self.outer is not None
            return self.outer
        if token in (DENOMINATOR, RADICAND):
            return self._replace(closer=CLOSE, suffixes=None)
        if token in (NEXT_CELL, NEXT_ROW, END):
            return self._replace(suffixes=None)
        if token in (GRID, SUB, SUP):
            rest = {GRID: (), SUB: (SUP,), SUP: ()}[token]
            return self._replace(suffixes=rest)._open(END_GRID if token == GRID else CLOSE)
        suffixes = (GRID, SUB, SUP) if token in FENCES else (SUB, SUP)
        state = self._replace(suffixes=suffixes, last=position)
        if opens_group(token):
            return state._open({FRACTION: DENOMINATOR, INDEXED_ROOT: RADICAND}.get(token, CLOSE))
        return state

    def _open(self, closer: str) -> State:
        return State(closer, None, NOWHERE, self.last, self, self.depth + 1)


def opens_group(token: str) -> bool:
    return token[-1] in "{[" and token not in ("[", r"\{")


class Grammar:
    """Which tokens of a vocabulary may come next."""

    def __init__(self, tokens: Sequence[str]) -> None:
        self.tokens = tuple(tokens)
        self.index = {token: index for index, token in enumerate(tokens)}
        self._symbols = np.arange(len(tokens)) >= len(STRUCTURE)
        self._plain = self._symbols & ~np.array([opens_group(token) for token in tokens])

    def allowed(self, state: State, *, hurry: bool = False) -> np.ndarray:
        """In a ``hurry``, only the tokens of a shortest way to the end."""
        deep = state.depth >= MAX_DEPTH
        allowed = (self._plain if hurry or deep else self._symbols).copy()
        if state.suffixes is None:
            return allowed
        following = [state.closer]
        if hurry:
            allowed[:] = False
        else:
            following += () if deep else state.suffixes
            following += {END: (NEXT_ROW,), END_GRID: (NEXT_ROW, NEXT_CELL)}.get(state.closer, ())
        allowed[[self.index[token] for token in following]] = True
        return allowed
