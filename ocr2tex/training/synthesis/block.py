"""A group of symbols' boxes that the typesetter moves as one."""

from __future__ import annotations

import math
from dataclasses import dataclass, field


@dataclass
class Block:
    """Symbols set around a baseline: each one's index, and its box."""

    boxes: list[tuple[int, float, float, float, float]] = field(default_factory=list)
    left: float = math.inf
    top: float = math.inf
    right: float = -math.inf
    bottom: float = -math.inf

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def put(self, symbol: int, left: float, top: float, right: float, bottom: float) -> Block:
        self.boxes.append((symbol, left, top, right, bottom))
        self.left, self.top = min(self.left, left), min(self.top, top)
        self.right, self.bottom = max(self.right, right), max(self.bottom, bottom)
        return self

    def add(self, other: Block, left: float, down: float) -> Block:
        """Take in ``other`` with its left edge at ``left``, moved ``down``."""
        across = left - other.left
        for symbol, x0, y0, x1, y1 in other.boxes:
            self.put(symbol, x0 + across, y0 + down, x1 + across, y1 + down)
        return self
