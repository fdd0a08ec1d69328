"""Draws known writing as clean bitmaps or as simulated photos, and tells who owns each pixel."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.inputs.strokes import draw_pen
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula
from ocr2tex.training.synthesis.surroundings import smooth_noise

PAPERS = ("plain", "ruled", "squared", "blackboard")


@dataclass(frozen=True)
class Rendering:
    """An image, and for each pixel 1 + the index of the symbol drawn there, or 0.

    ``owners`` is ``zoom`` times as large, since in small print one pixel can hold two symbols.
    """

    image: np.ndarray
    owners: np.ndarray
    zoom: float = 1.0
    printed: bool = False


@dataclass(frozen=True)
class Camera:
    """How a photo is taken. Lengths are in symbol heights, and contrasts are shares of white."""

    paper: str = "plain"
    contrast: float = 0.7
    fading: float = 0.1
    ruling_contrast: float = 0.25
    shadow: float = 0.0
    blur: float = 0.02
    noise: float = 2.0
    jpeg_quality: int = 80

    @classmethod
    def random(cls, rng: np.random.Generator) -> Camera:
        contrast = rng.uniform(0.25, 0.9)
        return cls(
            paper=str(rng.choice(PAPERS, p=(0.6, 0.22, 0.13, 0.05))),
            contrast=contrast,
            fading=rng.uniform(0, 0.3),
            ruling_contrast=contrast * rng.uniform(0.15, 0.75),
            shadow=rng.uniform(0, 0.55) * (rng.random() < 0.3),
            blur=rng.uniform(0.01, 0.055),
            noise=rng.uniform(0.5, 7) * contrast,
            jpeg_quality=int(rng.integers(35, 95)),
        )


def render(
    formula: PenFormula,
    *,
    unit: float = 30,
    pen: int = 2,
    margin: float = 0.5,
    skew: float = 0,
    strays: list[Glyph] | None = None,
) -> Rendering:
    """White ink on black, with symbols ``unit`` pixels high, turned by ``skew`` degrees."""
    cos, sin = math.cos(math.radians(skew)), math.sin(math.radians(skew))
    turn = unit * np.array([[cos, sin], [-sin, cos]])
    points = formula.points() @ turn
    origin = points.min(0) - margin * unit - pen
    width, height = np.ceil(points.max(0) - origin + margin * unit + pen).astype(int)
    image, owners = np.zeros((height, width), np.uint8), np.zeros((height, width), np.uint16)
    for glyph in strays or []:
        draw_pen(image, [stroke @ turn - origin for stroke in glyph], 255, pen)
    for symbol, glyph in enumerate(formula.glyphs, 1):
        strokes = [stroke @ turn - origin for stroke in glyph]
        draw_pen(image, strokes, 255, pen)
        draw_pen(owners, strokes, symbol, pen, smooth=False)
    return Rendering(image, owners)


def bitmap(formula: PenFormula) -> Rendering:
    """Two-tone ink at the size and pen width of the CROHME test bitmaps."""
    drawn = render(formula, unit=28.5)
    return Rendering(cv2.inRange(drawn.image, 160, 255), drawn.owners)


def screenshot(
    ink: np.ndarray, owners: np.ndarray, unit: float, rng: np.random.Generator
) -> Rendering:
    """Print, with symbols ``unit`` pixels high, as a screen, a scanner or a camera shows it."""
    rim = round(unit * rng.uniform(0.1, 1))
    ink, owners = (np.pad(layer, rim) for layer in (ink, owners))
    kind = rng.choice(("screen", "scan", "photo"), p=(0.72, 0.1, 0.18))
    height = math.exp(rng.uniform(*np.log((7.5, 32) if kind == "screen" else (13, 34))))
    if kind != "screen" or rng.random() < 0.25:  # Ink spreads, and hinting thickens hairlines.
        spread = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.5, 1.3))
        ink = cv2.max(ink, cv2.convertScaleAbs(spread, alpha=rng.uniform(1, 2.2)))
    scale = height / unit
    small = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if kind == "photo":
        camera = replace(Camera.random(rng), paper="plain", fading=0.05)
        return Rendering(photograph(small, height, camera, rng), owners, 1 / scale, True)
    if kind == "scan":
        grain = rng.normal(0, rng.uniform(0, 25), small.shape) * (small > 10)
        return Rendering(
            cv2.inRange(small + grain, -255, rng.uniform(60, 135)), owners, 1 / scale, True
        )
    levels = 255 - 255 * rng.uniform(0.7, 1) * np.linspace(0, 1, 256) ** rng.uniform(0.6, 1.3)
    image = cv2.LUT(small, levels.round().astype(np.uint8))
    if rng.random() < 0.15:
        quality = (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(55, 95)))
        image = cv2.imdecode(cv2.imencode(".jpg", image, quality)[1], cv2.IMREAD_GRAYSCALE)
    return Rendering(image, owners, 1 / scale, True)


def retake(picture: Rendering, rng: np.random.Generator) -> Rendering:
    """A real photo as if taken again: from another angle, at another size and sharpness."""
    height, width = picture.owners.shape
    linear = np.eye(2) + rng.normal(0, 1, (2, 2)) * ((0.1, 0.1), (0.015, 0.03))
    linear *= rng.uniform(0.6, 1.1)
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ linear.T
    warp, size = np.column_stack([linear, -corners.min(0)]), np.ptp(corners, axis=0).astype(int)
    # Pad with paper: a repeated edge would draw streaks from the strokes that touch it.
    paper = np.atleast_1d(np.percentile(picture.image[::4, ::4], 60, axis=(0, 1))).tolist()
    image = cv2.warpAffine(picture.image, warp, size, borderValue=paper)
    image = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.2, 0.9)) / np.float32(255)
    image = 255 * image ** rng.uniform(0.6, 1.6) + rng.normal(0, rng.uniform(0, 2), image.shape)
    owners = cv2.warpAffine(picture.owners, warp, size, flags=cv2.INTER_NEAREST)
    return Rendering(image.clip(0, 255).astype(np.uint8), owners)


def photograph(
    ink: np.ndarray, unit: float, camera: Camera, rng: np.random.Generator, skew: float = 0
) -> np.ndarray:
    """A grey photo of ``ink``, which is white on black, as written on paper or a blackboard."""
    height, width = ink.shape
    pressure = 1 + camera.fading * smooth_noise(ink.shape, 0.5 * unit, rng)
    darkness = np.clip(ink * np.float32(camera.contrast / 255) * pressure, 0, 0.95)
    ruling = np.zeros_like(ink)
    spacing = unit * (rng.uniform(1.0, 2.0) if camera.paper == "squared" else rng.uniform(1.6, 3.5))
    tilt = skew + rng.normal(0, 1.0)
    for angle in {"ruled": (tilt,), "squared": (tilt, tilt + 90)}.get(camera.paper, ()):
        along = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
        reach = height + width
        offsets = np.arange(-reach, reach, spacing) + rng.uniform(0, spacing)
        lines = offsets[:, None, None] * along[::-1] * (-1, 1) + np.outer((-reach, reach), along)
        draw_pen(ruling, list(lines), 255, max(1, round(unit / 30)))
    darkness = 1 - (1 - darkness) * (1 - ruling * np.float32(camera.ruling_contrast / 255))

    light = rng.uniform(150, 235) * (1 + 0.05 * smooth_noise(ink.shape, 6 * unit, rng))
    if camera.shadow:
        edge = smooth_noise(ink.shape, 10 * unit, rng) * rng.uniform(2, 25)
        light *= 1 - camera.shadow * (1 + np.tanh(edge)) / 2
    photo = light * (0.22 + 0.78 * darkness if camera.paper == "blackboard" else 1 - darkness)
    photo = cv2.GaussianBlur(photo, (0, 0), max(camera.blur * unit, 0.3))
    photo += rng.standard_normal(ink.shape, np.float32) * camera.noise
    quality = (cv2.IMWRITE_JPEG_QUALITY, camera.jpeg_quality)
    _, jpeg = cv2.imencode(".jpg", np.clip(photo, 0, 255).astype(np.uint8), quality)
    return cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE)
