"""Puts ink on paper, a board or a screen, with all that looks like writing and is not."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ocr2tex.training.synthesis.surroundings import add_object, framed, ramp, smooth_noise, streaks

SURFACES = {"paper": 0.5, "board": 0.28, "screen": 0.22}


def in_scene(
    ink: np.ndarray, ghost: np.ndarray, unit: float, pen: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, bool]:
    """A grey picture of ``ink``, where its surface shows, and whether the ink is the lighter.

    ``ghost`` is other writing, to show through or be half erased. Both are white on black.
    """
    shape, kind = ink.shape, rng.choice(list(SURFACES), p=list(SURFACES.values()))
    light = kind == "board" or rng.random() < (0.3 if kind == "screen" else 0.03)
    real = kind != "screen" or rng.random() < 0.15
    contrast = rng.uniform(0.25, 0.95) if real else min(rng.uniform(0.4, 1.5), 1)
    contrast *= rng.uniform(0.15, 0.6) if real and rng.random() < 0.2 else 1
    marks = ink * np.float32(contrast / 255)
    if kind != "screen":
        marks *= np.clip(
            1 + rng.uniform(0, 0.3) * smooth_noise(shape, unit * rng.uniform(0.3, 2), rng), 0.3, 2
        )
        if rng.random() < (0.7 if kind == "board" else 0.3):
            marks *= np.clip(
                1 + rng.uniform(0.1, 0.45) * smooth_noise(shape, rng.uniform(1, 2.5), rng), 0.1, 2
            )
        marks = np.maximum(marks, contrast * _dirt(ghost, unit, kind == "board", rng))
    if rng.random() < {"paper": 0.62, "board": 0.03, "screen": 0.3}[kind]:
        strength = min(contrast * rng.uniform(0.1, 0.75) ** rng.choice((1, 0.5, 0.1)), 0.9)
        marks = 1 - (1 - marks) * (1 - np.float32(strength) * _ruling(shape, unit, pen, rng))
    marks = marks.clip(0, 1)
    if light:
        ground = rng.uniform(15, 125) if real else rng.choice((0, 0, rng.uniform(0, 120)))
        picture = np.float32(ground) + marks * np.float32(rng.uniform(0.6, 1) * (255 - ground))
    else:
        ground = rng.uniform(90, 250) if real else rng.choice((255, 255, rng.uniform(140, 255)))
        picture = np.float32(ground) * (1 - marks)
    shown = np.ones(shape, bool)
    if real and rng.random() < 0.22:
        before = picture.copy()
        for _ in range(rng.integers(1, 3)):
            add_object(picture, max(unit * math.exp(rng.uniform(-1, 1.3)), 3 * pen + 3), rng)
        shown = picture == before
    if rng.random() < 0.38:
        picture, inside = framed(picture, rng)
        shown &= inside
    if real:
        picture = _lit(picture, glossy=kind != "paper", rng=rng)
        picture = _through_a_lens(picture, unit, contrast, kind == "screen", rng)
    picture = picture.clip(0, 255).astype(np.uint8)
    if rng.random() < (0.7 if real else 0.3):
        quality = (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(45 if unit > 14 else 75, 97)))
        picture = cv2.imdecode(cv2.imencode(".jpg", picture, quality)[1], cv2.IMREAD_GRAYSCALE)
    return picture, shown, bool(light)


def _dirt(ghost: np.ndarray, unit: float, board: bool, rng: np.random.Generator) -> np.ndarray:
    """As shares of the ink's contrast: show-through, wiped chalk, creases and dust."""
    shape = ghost.shape
    dirt = np.zeros(shape, np.float32)
    if rng.random() < 0.3:
        blurred = cv2.GaussianBlur(ghost[:, ::-1], (0, 0), 0.9 + unit * rng.uniform(0.025, 0.07))
        dirt += blurred * np.float32(rng.uniform(0.04, 0.2) / max(blurred.max(), 1))
    if rng.random() < (0.7 if board else 0.12):
        wiped = np.tanh(smooth_noise(shape, rng.uniform(25, 120), rng) * rng.uniform(1, 12)) + 1
        grain = 1 + rng.uniform(0.1, 0.6) * streaks(
            shape, rng.uniform(1, 5), rng.uniform(15, 90), rng
        )
        dirt += wiped * grain * np.float32(rng.uniform(0.02, 0.14))
    if rng.random() < 0.1:
        across = ramp(shape, rng.uniform(0, 7)) + rng.uniform(0, 8) * smooth_noise(shape, 90, rng)
        dirt += rng.uniform(0.1, 0.4) * np.exp(
            -(((across - rng.normal(0, 40)) / rng.uniform(0.7, 3)) ** 2)
        )
    if rng.random() < (0.4 if board else 0.08):
        blots = smooth_noise(shape, unit * rng.uniform(0.1, 0.5) + 1, rng)
        blots += smooth_noise(shape, 3 * unit, rng) * 0.7 - rng.uniform(2, 3)
        dirt += (blots * 3).clip(0, 1) * np.float32(rng.uniform(0.1, 0.45))
    if rng.random() < 0.35:
        specks = smooth_noise(shape, rng.uniform(1, 1.2 + unit / 20), rng) - rng.uniform(2.3, 3.4)
        dirt += specks.clip(0, 0.5) * np.float32(rng.uniform(0.4, 1.4))
    return dirt


def _ruling(
    shape: tuple[int, ...], unit: float, pen: float, rng: np.random.Generator
) -> np.ndarray:
    """0-1: lines, squares or dots, a little bent and converging."""
    kind = rng.choice(("lines", "squares", "dots"), p=(0.52, 0.41, 0.07))
    spacing = max(
        unit * (math.exp(rng.uniform(0.1, 1.6)) if kind == "lines" else rng.uniform(0.45, 2.2)), 4
    )
    tilt = rng.choice((0, rng.normal(0, 0.03), rng.normal(0, 0.08), rng.normal(0, 0.5)))
    tilt += math.pi / 2 * (rng.random() < 0.12)
    width = max(pen * rng.uniform(0.3, 1.3), rng.uniform(0.5, 1.3))

    def lines(angle: float) -> np.ndarray:
        across = ramp(shape, angle)
        if tilt:
            across *= 1 + ramp(shape, angle + math.pi / 2) * np.float32(rng.normal(0, 3e-4))
            across += smooth_noise(shape, 200, rng) * np.float32(rng.uniform(0, 1.5))
        distance = np.abs(
            (across + np.float32(rng.uniform(0, spacing))) % np.float32(spacing) - spacing / 2
        )
        return np.clip(width / 2 + 0.5 - distance, 0, 1)

    level = lines(tilt + math.pi / 2)
    if kind == "lines" and rng.random() < 0.12:
        level *= np.sin(ramp(shape, tilt) * np.float32(rng.uniform(15, 40) / unit)) > -0.3
    if kind != "lines":
        level = np.maximum(level, lines(tilt)) if kind == "squares" else level * lines(tilt)
    elif rng.random() < 0.15:
        margin = np.abs(ramp(shape, tilt) - rng.uniform(-0.5, 0.5) * shape[1])
        level = np.maximum(level, np.clip(width + 0.5 - margin, 0, 1))
    return level * np.clip(
        1 + rng.uniform(0, 0.3) * smooth_noise(shape, rng.uniform(3, 60), rng), 0, 1.3
    )


def _lit(picture: np.ndarray, *, glossy: bool, rng: np.random.Generator) -> np.ndarray:
    shape = picture.shape
    picture = picture * (
        1 + np.float32(rng.uniform(0, 0.12)) * smooth_noise(shape, rng.uniform(50, 250), rng)
    )
    if rng.random() < 0.3:
        edge = ramp(shape, rng.uniform(0, 7)) + rng.uniform(0, 35) * smooth_noise(shape, 110, rng)
        shade = (1 + np.tanh((edge - rng.normal(0, 30)) / math.exp(rng.uniform(-0.3, 3)))) / 2
        picture *= 1 - np.float32(rng.uniform(0.2, 0.78)) * shade
    if glossy and rng.random() < 0.4:
        glare = np.exp(
            -((smooth_noise(shape, rng.uniform(70, 250), rng) - 1.5).clip(max=0) ** 2) * 2
        )
        picture += glare * np.float32(rng.uniform(0.15, 0.7)) * (255 - picture)
    return picture


def _through_a_lens(
    picture: np.ndarray, unit: float, contrast: float, screen: bool, rng: np.random.Generator
) -> np.ndarray:
    shape = picture.shape
    if screen:
        for angle in rng.normal(0, 0.2) + np.array([0, math.pi / 2, rng.uniform(0, 3)]):
            waves = ramp(shape, angle) * rng.uniform(0.3, 2.8) + 2 * smooth_noise(shape, 80, rng)
            picture *= 1 + np.float32(rng.uniform(0, 0.09) * contrast) * np.sin(waves)
    picture = cv2.GaussianBlur(picture, (0, 0), 0.3 + unit * 0.055 * rng.random() ** 2)
    noise = rng.uniform(0.3, 1.5) + 9 * contrast * rng.random() ** 3
    picture += np.float32(noise) * smooth_noise(shape, rng.choice((1, 1, 1.6, 3)), rng)
    if rng.random() < 0.25:
        picture += np.float32(rng.uniform(0.3, 1.5)) * (
            picture - cv2.GaussianBlur(picture, (0, 0), 1.3)
        )
    return picture
