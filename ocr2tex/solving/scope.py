"""What is known while one problem is built: how to read it, and what it takes for granted."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import sympy

#: Stands for the degree sign until it is known whether the answer is wanted in degrees.
DEGREE = sympy.Dummy("degree", positive=True)


@dataclass(frozen=True)
class Scope:
    """``sign`` is what plus-minus stands for, and ``bound`` the letters that an operator runs over.

    With ``vectors``, two entries in round brackets are a column and no binomial. With ``complex``,
    the problem has ``i`` in it. ``domain`` collects the relations that must hold for it to have a
    real value, and ``notes`` how doubtful notation was read. ``kinds`` pairs a letter, or ""
    for all, with a kind of number.
    """

    sign: int = 1
    vectors: bool = False
    complex: bool = False
    bound: frozenset[str] = frozenset()
    in_angle: bool = False
    domain: list[Any] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    kinds: list[tuple[str, str]] = field(default_factory=list)

    def require(self, relation: Any, value: Any) -> None:
        """``relation`` is a SymPy class such as ``Ge``, which ``value`` must bear to zero."""
        if not self.complex or relation is sympy.Ne:
            self.domain.append(relation(value, 0, evaluate=False))
