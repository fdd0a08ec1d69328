"""Training tiles for the finder and for the page network."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocr2tex.ink.light import resized
from ocr2tex.ink.marks import Marks
from ocr2tex.page.network import PAGE_UNIT, STRIDE
from ocr2tex.training.samples.page_ink import InkedPage
from ocr2tex.training.synthesis.pages import lay_out
from ocr2tex.training.synthesis.rendering import retake
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from ocr2tex.training.synthesis.strips import Strip
from ocr2tex.training.synthesis.surfaces import in_scene

Tile = dict[str, np.ndarray]
SCENE_SIDE, PAGE_SHAPE = 160, (160, 256)
#: In pixels: the symbol heights that the finder learns, and those of its second, closer look.
ALL_HEIGHTS, CLOSE_HEIGHTS = (4.5, 110), (17, 38)
PRINTED_SHARE, BLANK_SHARE, TURNED_SHARE = 0.2, 0.11, 0.4
#: The shares of the finder's tiles that are from real photos of one line, and from real pages.
PHOTO_SHARE, PAGE_SHARE = 0.12, 0.18
#: Recognition seldom enlarges a picture by more than this for the finder.
MOST_ENLARGED = 2
#: A pixel of a shrunk page is ink if a stroke this many of the page's pixels wide runs through it.
THIN_INK = 0.6
#: Offsets and slopes are stored as int8, in these fractions of a symbol height and of one.
OFFSET_STEP, SLOPE_STEP = 1 / 16, 1 / 200
_MIX = Mix(real=0.65, swapped=0, photos=0, rare=0.05, unseen=0.1, words=0.001, traced=0.7)
_PROSE = Mix(real=0.6, swapped=0, photos=0, rare=0.05, words=0.8, traced=1)


def scene_tiles(scenes: Scenes, count: int, pages: Sequence[InkedPage]) -> Iterator[Tile]:
    """A picture, its ink, how much of the tile it fills, and the writing's polarity and height."""
    pools, rng = _strips(scenes, count // 6), scenes.rng
    ghost = np.zeros((SCENE_SIDE,) * 2, np.uint8)
    for _ in range(count):
        kind = rng.random()
        unit = math.exp(rng.uniform(*np.log(CLOSE_HEIGHTS if rng.random() < 0.5 else ALL_HEIGHTS)))
        if scenes.harvest and kind < PHOTO_SHARE:
            image, ink, unit = _real_photo(scenes)
            light = False
        elif pages and kind > 1 - PAGE_SHARE:
            page = scenes.random.choice(pages)
            unit, light = min(unit, MOST_ENLARGED * page.unit), page.light
            image, ink = _page_window(page, unit / page.unit, rng)
        else:
            pen = unit * math.exp(rng.uniform(math.log(0.02), math.log(0.16)))
            zoom = 1 if pen > 3 else 2 if pen > 1.2 else 3
            strips = pools[rng.random() < PRINTED_SHARE][rng.random() < 0.35]
            shape = (zoom * SCENE_SIDE, zoom * SCENE_SIDE)
            sheet = lay_out(
                strips, shape, zoom * unit, max(round(zoom * pen) - 1, 1), scenes.random
            )
            drawn = cv2.resize(sheet.ink, (SCENE_SIDE,) * 2, interpolation=cv2.INTER_AREA)
            drawn = drawn * np.uint8(rng.random() > BLANK_SHARE)
            image, shown, light = in_scene(drawn, ghost, unit, pen, rng)
            # Hairlines that were drawn larger and shrunk never reach full white.
            ink, ghost = (drawn > max(0.3 * drawn.max(), 20)) & shown, drawn
            if rng.random() < 0.15:  # A crop around one line.
                rows = rng.integers(40, 140)
                image, ink = image[:rows], ink[:rows]
        padding = [(0, SCENE_SIDE - side) for side in image.shape]
        yield {
            "images": np.pad(image, padding),
            "inks": np.pad(ink, padding),
            "facts": np.array([*image.shape, light, unit], np.float32),
        }


def page_tiles(scenes: Scenes, count: int) -> Iterator[Tile]:
    """Ink; each cell's kind, axis, offset to its line's axis and slope; and the quarter turns."""
    pools, rng = _strips(scenes, count // 2), scenes.rng
    for _ in range(count):
        turns = int(rng.choice((1, 2, 2, 3))) if rng.random() < TURNED_SHARE else 0
        height, width = PAGE_SHAPE[:: -1 if turns % 2 else 1]
        unit = 2 * PAGE_UNIT * math.exp(rng.normal(0.08, 0.24))
        pen = max(round(unit * rng.uniform(0.03, 0.15)), 1)
        strips = pools[rng.random() < PRINTED_SHARE][rng.random() < 0.55]
        sheet = lay_out(strips, (2 * height, 2 * width), unit, pen, scenes.random)
        mask = cv2.inRange(sheet.ink, rng.uniform(50, 150), 255)
        ink = cv2.resize(mask, (width, height), interpolation=cv2.INTER_AREA)
        kinds, lines = (_pooled(layer) for layer in (sheet.kinds, sheet.lines))
        axes = cv2.resize(sheet.axes, kinds.shape[::-1], interpolation=cv2.INTER_AREA) // 2
        places = np.array([np.eye(2, 3), *sheet.places])[lines]
        ys, xs = (np.indices(kinds.shape) + 0.5) * 2 * STRIDE
        slopes = places[..., 1, 0] / places[..., 0, 0]
        offsets = (places[..., 1, 2] + slopes * (xs - places[..., 0, 2]) - ys) / (2 * PAGE_UNIT)
        cells = np.stack([kinds, axes, offsets / OFFSET_STEP, slopes / SLOPE_STEP], -1)
        yield {
            "inks": np.rot90(ink, turns),
            "cells": np.rot90(np.rint(cells).clip(-127, 127).astype(np.int8), turns),
            "turns": np.array(turns, np.int8),
        }


def _strips(scenes: Scenes, count: int) -> list[list[list[Strip]]]:
    """By whether they are printed, and then by whether they are mostly prose."""

    def pool(printed: bool, mix: Mix) -> list[Strip]:
        strips: list[Strip] = []
        while len(strips) < count * (0.12 if printed else 0.5) + 2:
            print_ = scenes.printed(mix) if printed else None
            if strip := Strip.of(print_.formula if print_ else scenes.written(mix), print_):
                strips.append(strip)
        return strips

    return [[pool(printed, mix) for mix in (_MIX, _PROSE)] for printed in (False, True)]


def _pooled(layer: np.ndarray) -> np.ndarray:
    side = 2 * STRIDE
    return cv2.dilate(layer, np.ones((side, side), np.uint8), anchor=(0, 0))[::side, ::side]


def _real_photo(scenes: Scenes) -> tuple[np.ndarray, np.ndarray, float]:
    """A piece of a real photo. The ink that its label accounts for is the truth."""
    picture = retake(scenes.random.choice(scenes.harvest).picture, scenes.rng)
    image, ink = picture.image, (picture.owners > 0).view(np.uint8) * np.uint8(255)
    image = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    marks, scale = Marks.of(ink), scenes.random.choice((1, 1, scenes.random.uniform(0.4, 2)))
    unit = marks.unit * scale
    image, ink = (cv2.resize(layer, None, fx=scale, fy=scale) for layer in (image, ink))
    top, left = (scenes.rng.integers(max(side - SCENE_SIDE, 0) + 1) for side in ink.shape)
    window = slice(top, top + SCENE_SIDE), slice(left, left + SCENE_SIDE)
    return image[window], ink[window] > 110, unit


def _page_window(
    page: InkedPage, scale: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    side = round(SCENE_SIDE / scale)
    top, left = (rng.integers(max(whole - side, 0) + 1) for whole in page.ink.shape)
    image, ink = (
        resized(layer[top : top + side, left : left + side], scale)[:SCENE_SIDE, :SCENE_SIDE]
        for layer in (page.grey, page.ink)
    )
    return image, ink > THIN_INK * 255 * min(scale, 1)
