"""Proposes groups of ink that may be symbols, and has each one scored.

Every contour is a candidate. Where one is in doubt, so are its unions with its neighbours, and
where that explains nothing, the parts that it can be split into.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.page.contours import InkLine
from ocr2tex.segmentation.cutting import cut_contour, cut_into_strokes
from ocr2tex.segmentation.pieces import Cut, members
from ocr2tex.segmentation.unions import Member, near_groups

#: Chances of being a whole symbol. Under the first a contour is tried in unions, and under the
#: second, if no union does better, it is split. A part over the third is worth building on.
JOIN_BELOW, SPLIT_BELOW, PROMISING = 0.97, 0.9, 0.2
#: In symbol heights: smaller ink is not two symbols.
SMALLEST_SPLIT = 0.6
#: The likeliest splits of a part that are scored, and how often a remainder is split again.
SPLITS_TRIED, SPLIT_ROUNDS = 9, 6
#: Bounds the work on scribbles and noise, where everything is in doubt.
MAX_CANDIDATES_PER_CONTOUR, SPARE_CANDIDATES = 14, 150
#: A contour's index, and a set of its pieces as bits. ``WHOLE`` has every bit.
Part = tuple[int, int]
WHOLE = ~0


class Candidate(NamedTuple):
    """Some ink of a line: its parts, its box in the line, and its 0/255 mask within that box."""

    parts: frozenset[Part]
    box: tuple[int, int, int, int]
    mask: np.ndarray


#: Gives each candidate's chance of being exactly one symbol. It sees each candidate once.
Scorer = Callable[[Sequence[Candidate]], np.ndarray]


@dataclass(frozen=True)
class Proposal:
    """The candidates in the order in which they were scored, and the pieces that each covers.

    Pieces are bits, numbered over the line from left to right.
    """

    candidates: list[Candidate]
    pieces: list[int]


def propose_symbols(line: InkLine, scorer: Scorer) -> Proposal:
    search = _Search(line, scorer)
    contours = [(index, WHOLE) for index in range(len(line.boxes))]
    search.try_out([part] for part in contours)
    doubted = [part for part in contours if search.chance(part) < JOIN_BELOW]
    search.try_out(search.unions(doubted, contours))

    sure = [parts for parts, chance in search.chances.items() if chance > SPLIT_BELOW]
    explained = set[Part]().union(*sure)
    frontier = [part for part in doubted if part not in explained and search.cut(part)]
    loose: list[Part] = []
    for _ in range(SPLIT_ROUNDS):
        frontier = search.split(frontier, loose)
    doubted = [part for part in doubted if search.chance(part) < SPLIT_BELOW]
    search.try_out(search.unions(loose, doubted))
    return search.proposal()


class _Search:
    def __init__(self, line: InkLine, scorer: Scorer) -> None:
        self.found: dict[frozenset[Part], Candidate] = {}
        self.chances: dict[frozenset[Part], float] = {}
        self._line, self._scorer = line, scorer
        self._cuts: dict[int, Cut] = {}
        self._budget = MAX_CANDIDATES_PER_CONTOUR * len(line.boxes) + SPARE_CANDIDATES

    def chance(self, part: Part) -> float:
        return self.chances.get(frozenset([part]), 0.0)

    def try_out(self, groups: Iterable[Iterable[Part]]) -> None:
        new = [group for group in dict.fromkeys(map(frozenset, groups)) if group not in self.found]
        if candidates := list(map(self._candidate, new[: self._budget - len(self.found)])):
            self.found.update(zip(new, candidates, strict=False))
            self.chances.update(zip(new, self._scorer(candidates).tolist(), strict=False))

    def unions(self, seeds: list[Part], others: list[Part]) -> list[list[Part]]:
        """Groups that grow from each seed by taking in near parts, smallest groups first."""
        parts = [part for part in dict.fromkeys(seeds + others) if self._alone(part)]
        every = [
            Member(self._box(part), self.chance(part), part[0], part[1] == WHOLE) for part in parts
        ]
        groups = near_groups(every, range(len(set(parts).intersection(seeds))))
        unions = [[parts[index] for index in members(group.parts)] for group in groups]
        return [union for union in unions if len(dict(union)) == len(union)]  # One part a contour.

    def cut(self, part: Part) -> bool:
        """Cut a contour into pieces. False if it has only one."""
        _, (left, top, right, bottom), mask = self.found[frozenset([part])]
        strokes, unit = self._line.strokes, self._line.unit
        if strokes is not None:
            cut = cut_into_strokes(strokes[top:bottom, left:right] * (mask > 0), unit)
        else:
            cut = cut_contour(mask & 1, unit) if self._is_large(part) else None
        if cut:
            self._cuts[part[0]] = cut
        return cut is not None

    def split(self, frontier: list[Part], loose: list[Part]) -> list[Part]:
        """Try splits of each part. Returns the remainders that are worth splitting again, and adds
        to ``loose`` those that may belong with a neighbouring contour."""
        splits = [
            ((contour, one), (contour, other))
            for contour, pieces in frontier
            for one, other in self._cuts[contour].splits(pieces)[:SPLITS_TRIED]
        ]
        self.try_out([side] for sides in splits for side in sides)
        ranked: dict[int, list[tuple[float, Part]]] = {}
        for one, other in splits:
            rests = [(self.chance(one), other), (self.chance(other), one)]
            ranked.setdefault(one[0], []).extend(rests)
        remainders: list[Part] = []
        for contour, rests in ranked.items():
            rests.sort(reverse=True)
            if min(rests[0][0], self.chance(rests[0][1])) > SPLIT_BELOW:
                continue
            for rank, (chance, rest) in enumerate(rests[:2]):
                if (chance > PROMISING or rank == 0) and self.chance(rest) < SPLIT_BELOW:
                    parts = [(contour, part) for part in self._cuts[contour].parts(rest[1])]
                    remainders += parts if chance > PROMISING / 4 else []
                    loose += {rest, *parts} if chance > PROMISING else [rests[1][1], rest]
        self.try_out([part] for part in remainders)
        large = filter(self._is_large, dict.fromkeys(remainders))
        return [part for part in large if self.chance(part) < SPLIT_BELOW]

    def proposal(self) -> Proposal:
        counts = [
            len(self._cuts[contour].lengths) if contour in self._cuts else 1
            for contour in range(len(self._line.boxes))
        ]
        starts = [0, *itertools.accumulate(counts)]
        pieces = [
            sum((own & ((1 << counts[contour]) - 1)) << starts[contour] for contour, own in parts)
            for parts in self.found
        ]
        return Proposal(list(self.found.values()), pieces)

    def _alone(self, part: Part) -> Candidate | None:
        """None if the budget ran out before it."""
        return self.found.get(frozenset([part]))

    def _box(self, part: Part) -> tuple[float, ...]:
        """In symbol heights."""
        return tuple(edge / self._line.unit for edge in self.found[frozenset([part])].box)

    def _is_large(self, part: Part) -> bool:
        alone = self._alone(part)
        return alone is not None and max(alone.mask.shape) > SMALLEST_SPLIT * self._line.unit

    def _candidate(self, parts: frozenset[Part]) -> Candidate:
        if len(parts) > 1:
            return _joined(parts, [self.found[frozenset([part])] for part in parts])
        ((contour, pieces),) = parts
        left, top, right, bottom = self._line.boxes[contour].tolist()
        if pieces == WHOLE:
            mask = cv2.inRange(self._line.contours[top:bottom, left:right], *[contour + 1] * 2)
        else:
            mask = self._cuts[contour].mask(pieces)
        x, y, width, height = cv2.boundingRect(mask)
        box = (left + x, top + y, left + x + width, top + y + height)
        return Candidate(parts, box, mask[y : y + height, x : x + width])


def _joined(parts: frozenset[Part], singles: Sequence[Candidate]) -> Candidate:
    lefts, tops, rights, bottoms = zip(*[single.box for single in singles], strict=True)
    left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms)
    mask = np.zeros((bottom - top, right - left), np.uint8)
    for _, (x0, y0, x1, y1), own in singles:
        mask[y0 - top : y1 - top, x0 - left : x1 - left] |= own
    return Candidate(parts, (left, top, right, bottom), mask)
