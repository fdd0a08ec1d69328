"""Takes the printed lines out of ruled and squared paper, and leaves the strokes that cross them.

Ruling is told from a fraction bar by running off the paper at both ends, and by being fainter
than the ink, one of several, or at the edge of the writing.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.marks import square
from ocr2tex.ink.paper import shrink
from ocr2tex.ink.threshold import Levels

#: Lines are looked for in a copy of at most this many pixels a side.
SEARCH_SIZE = 640
MAX_TRIED = 160
#: Half the width of the strip around a line in which it may bend, in pixels of that copy.
BEND = 2
#: A line under this share of the ink's darkness is print, however short or lonely.
FAINT = 0.62


@dataclass(frozen=True)
class Rule:
    """A straight line from edge to edge, with the share of it that is drawn and its darkness."""

    start: np.ndarray
    end: np.ndarray
    coverage: float
    level: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def direction(self) -> np.ndarray:
        return (self.end - self.start) / self.length

    def scaled(self, scale: float, offset: np.ndarray | float = 0) -> Rule:
        start, end = ((point + 0.5 - offset) * scale - 0.5 for point in (self.start, self.end))
        return Rule(start, end, self.coverage, self.level)


def find_ruling(darkness: np.ndarray, levels: Levels, surface: np.ndarray | None) -> list[Rule]:
    scale = min(1, SEARCH_SIZE / max(darkness.shape))
    relief = cv2.subtract(darkness, levels.paper)
    small = shrink(cv2.dilate(relief, square(1 / scale)), scale)
    inside = np.full_like(small, 255) if surface is None else cv2.resize(surface, small.shape[::-1])
    floor = max(0.4 * levels.grain, 0.06 * levels.ink, 3)
    lines = _straight_lines(small, inside, floor)
    if not lines:
        return []
    rest = small.copy()
    for line in lines:
        cv2.line(rest, *np.rint([line.start, line.end]).astype(int), 0, 2 * BEND + 1)
    ink = Levels.of(rest).ink
    ruling = [line for line in lines if _is_ruling(line, lines, rest, ink)]
    return [line.scaled(1 / scale) for line in ruling]


def remove_ruling(
    darkness: np.ndarray, rules: list[Rule], levels: Levels, reach: int
) -> np.ndarray:
    """Subtract each rule's own profile, within ``reach`` pixels of it."""
    relief = cv2.subtract(darkness, levels.paper)
    printed, crossed = np.zeros_like(relief), np.zeros_like(relief)
    for rule in rules:
        whole = _strip(relief, rule.start, rule.end, reach)
        _, xs, ys = whole
        seen = (xs >= 0) & (xs < relief.shape[1]) & (ys >= 0) & (ys < relief.shape[0])
        columns = np.flatnonzero(seen[reach])
        if len(columns) < 8:
            continue
        strip, xs, ys, seen = (part[:, columns[0] : columns[-1] + 1] for part in (*whole, seen))
        profile = _running_median(strip, 16 * reach)
        # A bar written along the rule is darker than the rule is elsewhere.
        faint, usual = np.percentile(profile.max(0), (12, 50))
        overwritten = usual > max(1.8 * faint, FAINT * levels.ink) and faint > 0.1 * usual
        profile = np.minimum(profile, 1.25 * (faint if overwritten else usual) + 2)
        profile = cv2.dilate(profile.astype(np.uint8), np.ones((3, 1), np.uint8))
        # A stroke that goes on at both sides is kept even where the rule is as dark as it.
        extra = cv2.subtract(strip, profile)
        bridged = cv2.morphologyEx(extra, cv2.MORPH_CLOSE, np.ones((reach | 1, 1), np.uint8))
        at = ys[seen], xs[seen]
        printed[at] = np.maximum(printed[at], profile[seen])
        crossed[at] = np.maximum(crossed[at], cv2.subtract(bridged, extra)[seen])
    printed = cv2.morphologyEx(printed, cv2.MORPH_CLOSE, square(3))
    # Ink and print multiply the light, so dividing gives the ink its own darkness back.
    own = cv2.divide(cv2.subtract(relief, printed), cv2.max(255 - printed, 128), scale=255)
    return cv2.add(cv2.min(cv2.add(own, crossed), relief), cv2.min(darkness, levels.paper))


def _straight_lines(relief: np.ndarray, inside: np.ndarray, floor: float) -> list[Rule]:
    darkest = cv2.dilate(relief, square(2 * BEND + 1))
    relief = cv2.morphologyEx(relief, cv2.MORPH_TOPHAT, square(11))
    ridges = np.zeros_like(relief)
    for shape in ((5, 1), (1, 5)):
        across = np.ones(shape, np.uint8)
        thin = cv2.morphologyEx(relief, cv2.MORPH_TOPHAT, np.ones(np.multiply(shape, 2) - 1, "u1"))
        ridges |= cv2.inRange(thin, floor, 255) & cv2.compare(relief, cv2.dilate(relief, across), 2)
    ridges &= inside
    _, _, width, height = cv2.boundingRect(inside)
    found = cv2.HoughLines(ridges, 1.5, math.pi / 360, max(int(0.4 * min(width, height)), 24))
    drawn = cv2.dilate(ridges, square(2 * BEND + 1))
    level = cv2.dilate(relief, square(2 * BEND + 1))
    lines: list[Rule] = []
    if found is None:
        return lines
    # Sample every candidate at once, at 96 points between the edges of the image.
    rho, theta = found.reshape(-1, 2)[:3000].T
    normal = np.stack([np.cos(theta), np.sin(theta)], 1)
    along, foot = normal[:, ::-1] * (1, -1), normal * rho[:, None]
    along[np.abs(along) < 1e-6] = 1e-6
    limits = np.sort([-foot / along, (np.array(relief.shape[::-1]) - 1 - foot) / along], 0)
    steps = np.linspace(limits[0].max(1), limits[1].min(1), 96, axis=1)
    points = foot[:, None] + steps[..., None] * along[:, None]
    points = points.clip(0, np.array(relief.shape[::-1]) - 1)
    xs, ys = np.moveaxis(np.rint(points).astype(int), -1, 0)
    on_page = (inside[ys, xs] > 0) & (steps[:, -1:] > steps[:, :1] + 16)
    coverage = ((drawn[ys, xs] > 0) & on_page).sum(1) / np.maximum(on_page.sum(1), 24)
    for index in np.flatnonzero(coverage > 0.6)[: 10 * MAX_TRIED]:
        at = ys[index, on_page[index]], xs[index, on_page[index]]
        if (covered := (drawn[at] > 0).mean()) <= 0.6 or len(lines) == MAX_TRIED:
            continue
        start, end = points[index, 0], points[index, -1]
        strip, _, _ = _strip(ridges, start, end, BEND)
        # Noise and crowded writing cover a line too, but not in long unbroken runs.
        runs = cv2.morphologyEx(strip.max(0)[None], cv2.MORPH_OPEN, np.ones((1, 15), np.uint8))
        beside = np.median(_strip(level, start, end, 3 * BEND + 2)[0][[0, -1]], 1).min()
        if runs.mean() > 0.45 * 255 * on_page[index].mean() and np.median(level[at]) > 1.4 * beside:
            lines.append(Rule(start, end, float(covered), float(np.median(darkest[at]))))
            cv2.line(drawn, *np.rint([start, end]).astype(int), 0, 3 * BEND + 1)
    return lines


def _is_ruling(line: Rule, lines: list[Rule], rest: np.ndarray, ink: float) -> bool:
    if line.level < FAINT * ink and (
        line.level < FAINT * ink / 2 or line.length > 0.4 * max(rest.shape)
    ):
        return True
    alike = [
        other
        for other in lines
        if abs(other.direction @ line.direction) > 0.99 and other.coverage > 0.85
    ]
    if line.coverage < 0.85 or line.length < 0.6 * max(rest.shape):
        # Upright strokes reach across a tight crop too, but not at even distances.
        places = np.sort([o.start @ (line.direction[::-1] * (1, -1)) for o in alike])
        gaps = np.diff(places)
        return len(alike) > 3 and bool(np.median(abs(gaps / np.median(gaps) - 1)) < 0.08)
    if len(alike) > 2 and line.coverage > 0.95:
        return True
    ys, xs = np.nonzero(rest > ink / 2)
    side = (np.stack([xs, ys], 1) - line.start) @ (line.direction[::-1] * (1, -1)) > 0
    return len(side) > line.length / 2 and abs(side.mean() - 0.5) > 0.44


def _strip(
    image: np.ndarray, start: np.ndarray, end: np.ndarray, reach: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pixels within ``reach`` of a line, one column for each step along it, and their x, y."""
    run = np.abs(end - start)
    along = np.linspace(start, end, int(run.max()) + 2, dtype=np.float32)
    across = np.arange(-reach, reach + 1, dtype=np.float32)[:, None]
    steep = np.float32(run[1] > run[0])
    xs, ys = along[:, 0] + across * steep, along[:, 1] + across * (1 - steep)
    xs, ys = np.rint(xs).astype(np.intp), np.rint(ys).astype(np.intp)
    return image[ys.clip(0, image.shape[0] - 1), xs.clip(0, image.shape[1] - 1)], xs, ys


def _running_median(strip: np.ndarray, window: int) -> np.ndarray:
    step = max(window // 12, 1)
    sampled = np.pad(strip[:, ::step], ((0, 0), (6, 6)), "reflect")
    windows = np.lib.stride_tricks.sliding_window_view(sampled, 13, axis=1)
    return cv2.resize(np.ascontiguousarray(np.sort(windows)[..., 6]), strip.shape[::-1])
