"""The first look at a picture: where its writing is, dark or light, and how large."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.ink.finder import Finder, FinderMap
from ocr2tex.ink.light import brightness, resized

#: In pixels: the picture is seen at these sizes in turn, until writing is found. At the first,
#: that must be this high. The last two are for writing that is huge or tiny.
LOOKS, LEGIBLE = (200_000, 600_000, 37_500, 2_400_000), 15
#: Out of 255: a pixel over the first is ink, and a patch needs ink over the second to be writing.
LIKELY, CERTAIN = 128, 200
#: In symbol heights: ink this near, across and up, is one patch. This much ink is a small symbol.
PATCH_REACH, LEAST_INK = (3.5, 1.6), 0.04
#: Patches whose symbol heights differ by less than this factor are read at one scale.
SAME_SIZE = 2.2
#: A margin in which grey levels differ by no more than this was added to the picture.
FLAT = 4
#: In symbol heights: the room left around a region for ink that the first look missed.
MARGIN = 2.0
#: The regions with most writing are read. Those beyond are texture.
MOST_REGIONS = 6


@dataclass(frozen=True)
class Region:
    """Writing of one size and polarity. ``box`` and ``unit``, the symbol height, are in pixels.

    ``others`` is a small 0/255 mask, over the box, of what belongs to other regions.
    """

    box: tuple[int, int, int, int]
    light: bool
    unit: float
    others: np.ndarray | None = None

    def cut_from(self, image: np.ndarray) -> np.ndarray:
        left, top, right, bottom = self.box
        return image[top:bottom, left:right]

    def map_from(self, shape: tuple[int, ...]) -> np.ndarray:
        """The 2x3 map to the picture, from the region's pixels resized to ``shape``."""
        left, top, right, bottom = self.box
        across, down = (right - left) / shape[1], (bottom - top) / shape[0]
        return np.array([[across, 0, left + across / 2 - 0.5], [0, down, top + down / 2 - 0.5]])


def find_regions(image: np.ndarray, finder: Finder) -> list[Region]:
    """The regions of a uint8 picture, the one with most writing first."""
    grey = brightness(image)
    left, top, right, bottom = _without_flat_margins(grey)
    grey = grey[top:bottom, left:right]
    regions: list[Region] = []
    for look, scale in enumerate(dict.fromkeys(min(math.sqrt(n / grey.size), 1) for n in LOOKS)):
        regions = _regions(finder.look(resized(grey, scale)), scale, grey.shape) or regions
        if regions and (look or min(region.unit for region in regions) * scale > LEGIBLE):
            break
    return [replace(r, box=tuple(np.add(r.box, (left, top) * 2).tolist())) for r in regions]


def measured(seen: FinderMap) -> tuple[bool, float] | None:
    """Whether the writing that was seen is light, and its symbol height. None if there is none."""
    inked = _halved(seen) > LIKELY
    if not inked.any():
        return None
    height = math.exp(np.median(seen.log_height[inked]))
    return bool(seen.light[inked].mean() > 0), height


def _without_flat_margins(grey: np.ndarray) -> tuple[int, int, int, int]:
    step = max(min(grey.shape) // 400, 1)
    spans = []
    for axis, lines in enumerate((grey[::step], grey[:, ::step])):
        varied = np.flatnonzero(lines.max(axis) - lines.min(axis) > FLAT)
        start, end = (varied[0], varied[-1] + 1) if len(varied) else (0, 1)
        room = max((end - start) // 8, 32)
        spans.append((int(max(start - room, 0)), int(min(end + room, grey.shape[1 - axis]))))
    return spans[0][0], spans[1][0], spans[0][1], spans[1][1]


def _halved(seen: FinderMap) -> np.ndarray:
    return cv2.dilate(seen.writing, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]


def _regions(seen: FinderMap, scale: float, shape: tuple[int, ...]) -> list[Region]:
    if not (usual := measured(seen)):
        return []
    chances = _halved(seen)
    inked = chances > LIKELY
    reach = [max(round(side * usual[1] / 2), 1) for side in PATCH_REACH[::-1]]
    count, patches = cv2.connectedComponents(cv2.dilate(inked.view(np.uint8), np.ones(reach, "u1")))
    owner = patches[inked]
    areas = np.bincount(owner, minlength=count).clip(1)
    log_heights = np.bincount(owner, seen.log_height[inked], count) / areas
    light = np.bincount(owner, seen.light[inked], count) > 0
    # In symbol heights squared, so that small writing counts as much as large.
    amounts = 4 * np.bincount(owner, chances[inked] > CERTAIN, count) / np.exp(2 * log_heights)
    waiting, groups = amounts > LEAST_INK, list[np.ndarray]()
    while waiting.any() and len(groups) < MOST_REGIONS:
        seed = (amounts * waiting).argmax()
        alike = (abs(log_heights - log_heights[seed]) < math.log(SAME_SIZE)) & (
            light == light[seed]
        )
        groups.append(waiting & alike)
        waiting = waiting & ~alike

    regions, cell = [], 2 / scale
    for group in groups:
        own = group[patches] & inked
        unit = math.exp(np.median(seen.log_height[own])) / scale
        x, y, width, height = cv2.boundingRect(own.view(np.uint8))
        rim = math.ceil(MARGIN * unit / cell)
        rows, columns = (
            slice(max(y - rim, 0), y + height + rim),
            slice(max(x - rim, 0), x + width + rim),
        )
        others = (np.any(groups, 0) & ~group)[patches[rows, columns]]
        start = np.array([columns.start, rows.start]) * cell
        end = np.minimum(np.array([columns.stop, rows.stop]) * cell, shape[::-1])
        box = tuple(np.rint([*start, *end]).astype(int).tolist())
        mask = others.view(np.uint8) * np.uint8(255) if others.any() else None
        regions.append(Region(box, bool(light[group.argmax()]), unit, mask))
    return regions
