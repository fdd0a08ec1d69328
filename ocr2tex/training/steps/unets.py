"""Trains the finder and the page network on tiles, and writes their folders."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from ocr2tex.ink.finder import TYPICAL_HEIGHT, finder_input
from ocr2tex.page import network as page
from ocr2tex.training.samples.shards import shuffled_batches
from ocr2tex.training.samples.tiles import OFFSET_STEP, SCENE_SIDE, SLOPE_STEP
from symbol_cnn.networks.export import export_onnx, save_weights
from symbol_cnn.networks.fitting import Batch, Run, fit, inner_matrices
from symbol_cnn.networks.folder import write_manifest
from symbol_cnn.networks.tiling import padded

TILES_PER_BATCH = 12
#: The finder's batches have each of so many tiles twice.
SCENES_PER_BATCH = 8
#: In cells: the windows that page tiles are seen through. Most pictures are smaller than a tile.
WINDOWS = ((40, 64), (24, 64), (16, 48), (16, 48), (16, 32), (32, 24))
#: Lost ink is a lost symbol, while false ink can still be called a stray.
INK_WEIGHT = 2.0
#: The weights of a change in the symbol height and in the ink when a tile is shifted, by up to the
#: third in pixels. All later scales follow that height, so a change of 1% can change a reading.
STEADY_HEIGHT, STEADY_INK, LARGEST_SHIFT = 2.0, 30.0, 8
#: Beside the chance of light ink. With a fifth of it, the finder stays steady by telling all
#: writing nearly one height.
HEIGHT_WEIGHT = 10.0
_binary = tf.nn.sigmoid_cross_entropy_with_logits
_categorical = tf.nn.sparse_softmax_cross_entropy_with_logits


def train_finder(model: keras.Model, samples: Path, run: Run) -> list[dict[str, float]]:
    def loss(images: Any, inks: Any, facts: Any, shift: Any) -> Any:
        found = tf.cast(
            model(tf.ensure_shape(images, model.input_shape), training=True), tf.float32
        )
        ink = tf.nn.space_to_depth(tf.cast(inks, tf.float32)[..., None], 2)
        inked = tf.reduce_max(ink, -1)
        light, log_height = facts[:, 0, None, None], facts[:, 1, None, None]
        pixels = _binary(ink, found[..., :4]) * (1 + (INK_WEIGHT - 1) * ink)
        others = _binary(light + 0 * inked, found[..., 4])
        others += HEIGHT_WEIGHT * tf.abs(found[..., 5] - log_height)
        wrong = 10 * tf.reduce_mean(pixels) + 0.3 * _mean_by_tile(others, inked)
        return wrong + unsteadiness(found, inks, shift)

    batches = _scene_batches(samples, np.random.default_rng(run.seed))
    return fit(model, loss, batches, run, hidden=inner_matrices(model))


def unsteadiness(found: Any, inks: Any, shift: Any) -> Any:
    """How far the finder's answers on a batch's first half are from those on its second, which has
    the same tiles without the first ``shift`` rows and columns."""
    chances = tf.nn.depth_to_space(tf.sigmoid(found[..., :4]), 2)[..., 0]
    heights = tf.nn.depth_to_space(tf.tile(found[..., 5:], (1, 1, 1, 4)), 2)[..., 0]

    def change(answers: Any) -> Any:
        whole, cut = tf.split(answers, 2)
        return whole[:, shift[0] :, shift[1] :] - cut[:, : -shift[0], : -shift[1]]

    ink = tf.cast(tf.split(inks, 2)[1][:, : -shift[0], : -shift[1]], tf.float32)
    # Recognition takes one height for a region, so the mean change counts, and not each pixel's.
    drift = tf.reduce_sum(change(heights) * ink, (1, 2)) / (tf.reduce_sum(ink, (1, 2)) + 100)
    flicker = tf.reduce_mean(change(chances) ** 2)
    return STEADY_HEIGHT * tf.reduce_mean(tf.abs(drift)) + STEADY_INK * flicker


def train_page(model: keras.Model, samples: Path, run: Run) -> list[dict[str, float]]:
    def loss(inks: Any, cells: Any, turns: Any) -> Any:
        images = tf.ensure_shape(tf.cast(inks, tf.float32)[..., None] / 255, model.input_shape)
        found = tf.cast(model(images, training=True), tf.float32)
        kinds, axes, offsets, slopes = tf.unstack(tf.cast(cells, tf.float32), 4, -1)
        turns = tf.cast(turns, tf.int32)[:, None, None] + tf.zeros_like(kinds, tf.int32)
        upright, inked = tf.cast(turns == 0, tf.float32), tf.cast(kinds > 0, tf.float32)
        written = inked * tf.cast(kinds != int(page.Kind.FIGURE), tf.float32)
        kind = _categorical(tf.maximum(tf.cast(kinds, tf.int32) - 1, 0), found[..., page.KINDS])
        place = tf.abs(found[..., page.OFFSET] - offsets * OFFSET_STEP)
        place += 0.6 * tf.abs(found[..., page.SLOPE] - slopes * SLOPE_STEP * page.SLOPE_SCALE)
        return (
            2 * _mean_by_tile(kind, inked * upright)
            + _mean_by_tile(place, written * upright)
            + 6 * tf.reduce_mean(_binary(axes / 127, found[..., page.AXIS]) * upright)
            + 1.2 * _mean_by_tile(_categorical(turns, found[..., page.TURNS]), written)
        )

    batches = _page_batches(samples, np.random.default_rng(run.seed))
    return fit(model, loss, batches, run, hidden=inner_matrices(model))


def save_unet(
    trained: keras.Model,
    build: Callable[[], keras.Model],
    folder: Path,
    training: Mapping[str, Any],
) -> None:
    """The graph stays in float. In int8 the finder is faster, but loses strokes on real boards."""
    model = save_weights(trained, build, folder)
    inputs = [tf.TensorSpec((1, *model.input_shape[1:]), name="image")]
    export_onnx(lambda image: model(image), inputs, folder / f"{model.name}.onnx")
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=model.name, classes=[], training=training, settings={})


def _mean_by_tile(losses: Any, counted: Any) -> Any:
    """A full page weighs more than one short formula, but not in proportion to its ink."""
    counts = tf.reduce_sum(counted, (1, 2))
    weights = counted / tf.sqrt(counts + 10)[:, None, None]
    return tf.reduce_sum(losses * weights) / (tf.reduce_sum(weights) + 1e-3)


def _scene_batches(samples: Path, rng: np.random.Generator) -> Iterator[Batch]:
    """Each tile is seen many times, so it is turned, mirrored and exposed anew. Each comes twice,
    as ``unsteadiness`` wants."""
    shape, names = (SCENE_SIDE, SCENE_SIDE), ("images", "inks", "facts")
    for batch in shuffled_batches([samples], names, SCENES_PER_BATCH, rng):
        tiles, facts, shift = [], [], rng.integers(1, LARGEST_SHIFT + 1, 2, np.int32)
        for image, ink, (height, width, light, unit) in zip(*batch, strict=True):
            turns, step = rng.choice((0, 0, 0, 0, 1, 2, 2, 3)), rng.choice((1, 1, 1, 1, -1))
            image, ink = (
                np.rot90(a[: int(height), : int(width)], turns)[:, ::step] for a in (image, ink)
            )
            if rng.random() < 0.5:
                image = (255 * np.linspace(0, 1, 256) ** rng.uniform(0.7, 1.5)).astype("f4")[image]
            if rng.random() < 0.08:
                image, light = 255 - image, 1 - light
            tiles.append(np.dstack([finder_input(image), ink]))
            facts.append((light, np.log(unit / TYPICAL_HEIGHT)))
        tiles += [tile[shift[0] :, shift[1] :] for tile in tiles]
        both = np.array([padded(tile, shape) for tile in tiles])
        yield both[..., :-1], both[..., -1], np.array(2 * facts, np.float32), shift


def _page_batches(samples: Path, rng: np.random.Generator) -> Iterator[Batch]:
    """Ink starts near the top left, whichever way it is turned, as it does in recognition.

    Otherwise the network learns which way is up from where a tile is blank.
    """
    tiles = shuffled_batches([samples], ("inks", "cells", "turns"), 1, rng)
    while True:
        shape = np.array(WINDOWS[rng.integers(len(WINDOWS))])
        count = TILES_PER_BATCH * np.prod(WINDOWS[0]) // shape.prod()
        inks = np.zeros((count, *shape * page.STRIDE), np.uint8)
        cells, turns = np.zeros((count, *shape, 4), np.int8), np.zeros(count, np.int8)
        for index, ((ink,), (cell,), (turn,)) in zip(range(count), tiles, strict=False):
            inked = cell[..., 0] > 0
            top = inked.any(1).argmax()
            corner = np.array([top, inked[top : top + shape[0]].any(0).argmax()])
            corner -= rng.integers(0, np.maximum(shape // 4, 6))
            _shifted(ink, corner * page.STRIDE, inks[index])
            _shifted(cell, corner, cells[index])
            turns[index] = turn
        yield inks, cells, turns


def _shifted(source: np.ndarray, corner: np.ndarray, window: np.ndarray) -> None:
    """Fill ``window`` from that corner of ``source``, which may lie outside it."""
    (top, left), (down, across) = corner.clip(0), (-corner).clip(0)
    part = source[top : top + len(window) - down, left : left + window.shape[1] - across]
    window[down : down + len(part), across : across + part.shape[1]] = part
