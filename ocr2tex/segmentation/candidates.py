"""Proposes groups of ink that may be symbols, and has a judge score them.

Every contour is a candidate. Where the judge doubts one, so are its unions with its neighbours,
and where that explains nothing, the parts that it can be split into. A sieve may drop the
unions and splits that have no hope, and the contours that are not worth cutting into pieces.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.ink.extraction import UNIT
from ocr2tex.page.contours import InkLine
from ocr2tex.segmentation.cutting import cut_contour, cut_into_strokes
from ocr2tex.segmentation.pieces import Cut, members
from ocr2tex.segmentation.sieve import CUT, WHOLE, Options, Part, Share, Sieve, shares_of
from ocr2tex.segmentation.unions import Box, Member, near_groups

#: Chances of being a whole symbol. Under the first a contour is tried in unions, and under the
#: second, if no union does better, it is split. A part over the third is worth building on.
JOIN_BELOW, SPLIT_BELOW, PROMISING = 0.97, 0.9, 0.2
#: In symbol heights: smaller ink is not two symbols.
SMALLEST_SPLIT = 0.6
SPLITS_TRIED = 10
SPLIT_ROUNDS = 6
#: Bounds the work on scribbles and noise, where everything is in doubt.
MAX_CANDIDATES_PER_CONTOUR = 14
SPARE_CANDIDATES = 150


class Candidate(NamedTuple):
    """Some ink of a line: its parts, its box in the line, and its 0/255 mask within that box."""

    parts: frozenset[Part]
    box: tuple[int, int, int, int]
    mask: np.ndarray


#: Gives each candidate's chance of being exactly one symbol. It sees each candidate once.
Judge = Callable[[Sequence[Candidate]], np.ndarray]


@dataclass(frozen=True)
class Proposal:
    """The candidates in the order in which they were judged, and the pieces that each covers.

    Pieces are bits, numbered over the line from left to right.
    """

    candidates: list[Candidate]
    pieces: list[int]


def propose_symbols(line: InkLine, judge: Judge, sieve: Sieve | None = None) -> Proposal:
    search = _Search(line, judge, sieve)
    contours = [(index, WHOLE) for index in range(len(line.boxes))]
    search.try_out(frozenset([part]) for part in contours)
    doubted = [part for part in contours if search.chance(part) < JOIN_BELOW]
    search.try_out(search.unions(doubted, contours))

    explained = {
        p for c in search.found.values() if search.chances[c.parts] > SPLIT_BELOW for p in c.parts
    }
    frontier = search.cut([part for part in doubted if part not in explained])
    loose: list[Part] = []
    for _ in range(SPLIT_ROUNDS):
        frontier = frontier and search.split(frontier, loose)
    doubted = [part for part in doubted if search.chance(part) < SPLIT_BELOW]
    search.try_out(search.unions(loose, doubted))
    return search.proposal()


class _Search:
    def __init__(self, line: InkLine, judge: Judge, sieve: Sieve | None) -> None:
        self.found: dict[frozenset[Part], Candidate] = {}
        self.chances: dict[frozenset[Part], float] = {}
        self._line, self._judge, self._sieve = line, judge, sieve
        self._cuts: dict[int, Cut] = {}
        self._boxes = line.boxes.tolist()
        self._budget = MAX_CANDIDATES_PER_CONTOUR * len(line.boxes) + SPARE_CANDIDATES

    def chance(self, part: Part) -> float:
        return self.chances.get(frozenset([part]), 0.0)

    def try_out(self, groups: Iterable[frozenset[Part]]) -> None:
        new = [group for group in dict.fromkeys(groups) if group not in self.found]
        candidates = [self._candidate(g) for g in new[: self._budget - len(self.found)]]
        if candidates:
            for candidate, chance in zip(candidates, self._judge(candidates).tolist(), strict=True):
                self.found[candidate.parts] = candidate
                self.chances[candidate.parts] = chance

    def unions(self, seeds: list[Part], others: list[Part]) -> list[frozenset[Part]]:
        """Groups that grow from each seed by taking in near parts, smallest groups first."""
        if not seeds:
            return []
        singles = {p: single for p in seeds + others if (single := frozenset([p])) in self.found}
        if len(parts := list(singles)) < 2:
            return []
        every = [
            Member(self._box(single), self.chances[single], contour, pieces == WHOLE)
            for (contour, pieces), single in singles.items()
        ]
        groups = near_groups(every, range(len(singles.keys() & seeds)))
        makes, measures, ones = list[tuple[frozenset[Part], ...]](), [], list[Share]()
        for cost, bits, _, surprise, skipped, gap, last, before in groups:
            own = members(bits)
            union = frozenset([parts[index] for index in own])
            if len(dict(union)) == len(union) and union not in self.found:  # One part a contour.
                ones += [(len(makes), int(index == last), index) for index in own]
                makes.append((union,))
                measures.append((*before, *every[last].box, len(own), surprise, skipped, gap, cost))
        options = Options(makes, measures, [*singles.values()], shares_of(makes, parts, ones))
        return [union for (union,) in self._sifted(options)]

    def cut(self, contours: list[Part]) -> list[Part]:
        """Cut those of ``contours`` that may hold several symbols. Returns them."""
        if self._line.strokes is None:
            contours = [part for part in contours if self._is_large(part)]
        hopeful = self._sifted(self._cut_options(contours)) if contours else []
        return [part for ((part,),) in hopeful if self._cut(part[0])]

    def _box(self, parts: frozenset[Part]) -> Box:
        """In symbol heights."""
        (left, top, right, bottom), unit = self.found[parts].box, self._line.unit
        return left / unit, top / unit, right / unit, bottom / unit

    def _is_large(self, part: Part) -> bool:
        return max(self.found[frozenset([part])].mask.shape) > SMALLEST_SPLIT * self._line.unit

    def _cut_options(self, contours: list[Part]) -> Options:
        wholes, unit = [frozenset([part]) for part in contours], self._line.unit
        unions = sorted((p for p in self.found if len(p) > 1), key=self.chances.__getitem__)
        likeliest = {part: union for union in unions for part in union}
        rivals = [likeliest.get(part, own) for part, own in zip(contours, wholes, strict=True)]
        measures = []
        for own, rival in zip(wholes, rivals, strict=True):
            mask = self.found[own].mask
            ink = cv2.countNonZero(mask)
            # Scaled to be about 1, like the other measures.
            facts = 8 * ink / unit**2, 4 * ink / mask.size, len(rival), UNIT / unit
            measures.append((*self._box(own), *self._box(rival), *facts, CUT))
        ones = [(i, side, side * len(wholes) + i) for i in range(len(wholes)) for side in (0, 1)]
        shares = shares_of(wholes, judged := wholes + rivals, ones)
        return Options([(own,) for own in wholes], measures, judged, shares, are_cuts=True)

    def _cut(self, contour: int) -> bool:
        whole = self.found[frozenset([(contour, WHOLE)])]
        left, top, right, bottom = whole.box
        if (strokes := self._line.strokes) is not None:
            cut = cut_into_strokes(
                strokes[top:bottom, left:right] * (whole.mask > 0), self._line.unit
            )
        else:
            cut = cut_contour(whole.mask & 1, self._line.unit)
        if cut:
            self._cuts[contour] = cut
        return contour in self._cuts

    def split(self, frontier: list[Part], loose: list[Part]) -> list[Part]:
        """Try splits of each part. Returns the remainders that are worth splitting again, and adds
        to ``loose`` those that may belong with a neighbouring contour."""
        if not (options := self._sifted(self._splits(frontier))):
            return []
        self.try_out(side for sides in options for side in sides)
        ranked: dict[int, list[tuple[float, Part]]] = {}
        for (one,), (other,) in options:
            ranked.setdefault(one[0], []).extend(
                [(self.chance(one), other), (self.chance(other), one)]
            )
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
        self.try_out(frozenset([part]) for part in remainders)
        return [
            part
            for part in dict.fromkeys(remainders)
            if frozenset([part]) in self.found
            and self.chance(part) < SPLIT_BELOW
            and self._is_large(part)
        ]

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

    def _splits(self, frontier: list[Part]) -> Options:
        makes, measures, wholes = list[tuple[frozenset[Part], ...]](), [], list[int]()
        for index, (contour, pieces) in enumerate(frontier):
            cut = self._cuts[contour]
            pieces &= (1 << len(cut.lengths)) - 1
            most = SPLITS_TRIED + len(cut.lengths) // 4 if len(frontier) < 8 else SPLITS_TRIED - 3
            sides, measured = cut.splits(pieces, most)
            makes += [
                tuple(frozenset([(contour, s)]) for s in (one, pieces ^ one)) for one in sides
            ]
            measures += measured
            wholes += [index] * len(sides)
        shares = shares_of(makes, frontier, [(i, 0, whole) for i, whole in enumerate(wholes)])
        return Options(makes, measures, [frozenset([part]) for part in frontier], shares)

    def _sifted(self, options: Options) -> list[tuple[frozenset[Part], ...]]:
        if not self._sieve or not options.makes:
            return options.makes
        return list(itertools.compress(options.makes, self._sieve(options)))

    def _candidate(self, parts: frozenset[Part]) -> Candidate:
        if len(parts) > 1:
            singles = [self.found[frozenset([part])] for part in parts]
            lefts, tops, rights, bottoms = zip(*[single.box for single in singles], strict=True)
            left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms)
            mask = np.zeros((bottom - top, right - left), np.uint8)
            for single in singles:
                x0, y0, x1, y1 = single.box
                mask[y0 - top : y1 - top, x0 - left : x1 - left] |= single.mask
            return Candidate(parts, (left, top, right, bottom), mask)
        ((contour, pieces),) = parts
        left, top, right, bottom = self._boxes[contour]
        if pieces == WHOLE:
            own = cv2.inRange(self._line.contours[top:bottom, left:right], contour + 1, contour + 1)
            return Candidate(parts, (left, top, right, bottom), own)
        mask = self._cuts[contour].mask(pieces)
        x, y, width, height = cv2.boundingRect(mask)
        box = (left + x, top + y, left + x + width, top + y + height)
        return Candidate(parts, box, mask[y : y + height, x : x + width])
