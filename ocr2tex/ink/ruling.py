"""Paints out ruling that is as dark as ink, as on scans and tablets. The finder tells fainter
ruling by its tone. This has none to go by, so it is told by its regularity."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.ink.clean import FIRM, VISIBLE
from ocr2tex.ink.light import brightness
from ocr2tex.ink.marks import Marks, square

#: A rule is straight along the first share of the picture at a time, which allows a scan's skew,
#: and spans the second share of all that is dark.
STRAIGHT, SPANNING = 0.03, 0.85
#: Fewer rules may be fraction bars, and fewer dots the ellipses of a matrix.
FEWEST_RULES, FEWEST_DOTS = 4, 30
#: In pixels: with a mark in every so many, ink is a halftone's screen and no print. A blur of the
#: second deviation makes it the grey that it stands for, and leaves what is printed on it.
SCREEN_AREA, SCREEN_BLUR = 60, 2.5


def without_ruling(image: np.ndarray) -> np.ndarray:
    """``image`` itself unless it has dark rules, dots or a halftone on evenly lit paper."""
    grey = brightness(image)
    relief = cv2.absdiff(grey, int(np.median(grey[::4, ::4])))
    if np.mean(relief[::4, ::4] <= VISIBLE * (darkest := int(relief.max()))) < 0.3 or not darkest:
        return image
    dark = cv2.inRange(relief, FIRM * darkest, 255)
    ruling, crossing = _rules(dark)
    if ruling.any():  # Upright rules alone are the bars of norms and determinants.
        upright, passing = (cv2.transpose(mask) for mask in _rules(cv2.transpose(dark), 1))
        ruling = (ruling & ~(crossing & ~upright)) | (upright & ~(passing & ~ruling))
    elif (screen := _halftone(marks := Marks.of(dark))).any() and not screen.all():
        image = image.copy()
        image[screen] = cv2.GaussianBlur(image, (0, 0), SCREEN_BLUR)[screen]
    else:
        ruling = _dots(marks)
    if not ruling.any():
        return image
    painted = image.copy()
    with_rims = cv2.dilate(ruling, square(3)) & (ruling | ~dark)
    painted[with_rims > 0] = np.median(image[::4, ::4], (0, 1))
    return painted


def _rules(dark: np.ndarray, fewest: int = FEWEST_RULES) -> tuple[np.ndarray, np.ndarray]:
    """The masks of the level rules, and of all that is too high to be a rule alone."""
    # Thickened, so that a thin rule which steps from row to row stays one.
    thick, (_, _, span, _) = cv2.dilate(dark, np.ones((3, 1), np.uint8)), cv2.boundingRect(dark)
    along = np.ones((1, max(round(STRAIGHT * span), 25) | 1), np.uint8)
    level = Marks.of(cv2.morphologyEx(thick, cv2.MORPH_OPEN, along))
    widths = level.boxes[:, 2] - level.boxes[:, 0]
    long = (widths > SPANNING * span) & (level.areas < STRAIGHT * widths**2)
    if long.sum() < fewest:
        return np.zeros_like(dark), dark
    across = np.ones((round(np.median((level.areas / widths)[long])) | 1, 1), np.uint8)
    return level.mask(long) & dark, cv2.morphologyEx(dark, cv2.MORPH_OPEN, across)


def _halftone(marks: Marks) -> np.ndarray:
    """Where the screen is. Its dark parts run together, and lie among the light ones."""
    screen, cell = np.zeros(marks.labels.shape, bool), SCREEN_AREA
    counts = np.zeros(np.array(screen.shape) // cell + 1)
    np.add.at(counts, tuple(marks.boxes[:, 1::-1].T // cell), 1)
    dense = cv2.dilate((counts > cell**2 / SCREEN_AREA).view(np.uint8), square(3))
    for left, top, right, bottom in cell * Marks.of(dense).boxes:
        screen[top:bottom, left:right] = True
    return screen


def _dots(marks: Marks) -> np.ndarray:
    """The mask of round marks that have their like at one step, both across and up or down."""
    sides = marks.boxes[:, 2:] - marks.boxes[:, :2]
    is_dot = (marks.areas > marks.sizes**2 / 3) & (np.ptp(sides, axis=1) <= 1 + marks.sizes / 4)
    centres = (marks.boxes[is_dot, :2] + marks.boxes[is_dot, 2:]) // 2
    if len(centres) >= FEWEST_DOTS:
        sample = centres[:: len(centres) // FEWEST_DOTS]
        step = int(np.median(np.sort(abs(sample[:, None] - centres).max(2), 1)[:, 1]))
        near = np.zeros(np.add(marks.labels.shape, 2 * step), np.uint8)
        xs, ys = centres.T + step
        near[ys, xs] = 1
        near = cv2.dilate(near, square(max(step / 4, 3)))
        across, up = near[ys, xs - step] | near[ys, xs + step], near[ys - step, xs]
        is_dot[is_dot] = across & (up | near[ys + step, xs])
    if is_dot.sum() < max(FEWEST_DOTS, len(centres) / 2):
        return np.zeros(marks.labels.shape, np.uint8)
    at_edge = ((marks.boxes[:, :2] == 0) | (marks.boxes[:, 2:] == marks.labels.shape[::-1])).any(1)
    return marks.mask(is_dot | at_edge & (marks.sizes <= marks.sizes[is_dot].max()))
