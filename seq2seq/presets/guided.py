"""Trains system D with its attention guided to the symbol that it is to write."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import tensorflow as tf

from seq2seq.presets.catalogue import PRESETS, placement, prepare
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.training import token_losses, told_the_truth
from symbol_cnn.networks.batching import padded
from symbol_cnn.networks.fitting import Batch, Run, fit, hidden_matrices

#: In pixels of the network: a cell of the fine map, and what the sides are padded to.
CELL, GRID = 8, (16, 32)
#: A batch has about this many pixels, and then about this many tokens.
BATCH_PIXELS, BATCH_TOKENS = 300_000, 400
#: The lengths in a batch differ by less than this many tokens, so that few steps are padding.
LENGTH_STEP = 6
#: The weight of guidance beside the tokens' loss, and a share of attention that counts as none.
GUIDANCE, NO_ATTENTION = 0.3, 1e-3


class Sample(NamedTuple):
    """``places`` (tokens, h, w) has the fine cells that hold each token's ink, if it has any."""

    image: np.ndarray
    tokens: np.ndarray
    places: np.ndarray


def sample_of(
    ink: np.ndarray, owners: np.ndarray, tokens: Sequence[int], steps: np.ndarray, scale: float
) -> Sample:
    """``owners`` has 1 + the symbol at each pixel, and ``steps`` the token of each symbol."""
    image = prepare(ink, PRESETS["d"], scale, GRID)
    (left, top), scale = placement(ink, scale)
    ys, xs = np.nonzero((owners > 0) & (ink > 0))
    rows, columns = ((pixels * scale // CELL).astype(int) for pixels in (ys - top, xs - left))
    places = np.zeros((len(tokens), *(side // CELL for side in image.shape[:2])), np.uint8)
    places[np.take(steps, owners[ys, xs] - 1), rows, columns] = 1
    return Sample(image, np.array(tokens), places)


def train_guided(
    model: ImageToLatex,
    samples: Iterable[Sample],
    run: Run,
    validation: Sequence[Sample] = (),
    batch_pixels: int = BATCH_PIXELS,
) -> list[dict[str, float]]:
    """The curve has the share of the validation formulas that greedy decoding would get right."""

    def loss(images: Any, targets: Any, places: Any) -> Any:
        logits, (coarse, fine) = told_the_truth(model, images, targets, training=True)
        places = tf.cast(places, tf.float32)
        rows = tf.maximum(places[:, :, ::2], places[:, :, 1::2])
        cells = tf.maximum(rows[..., ::2], rows[..., 1::2])
        astray = _astray(fine, places) + _astray(coarse, cells)
        return (tf.reduce_sum(token_losses(logits, targets)) + GUIDANCE * astray) / BATCH_TOKENS

    @tf.function(input_signature=[tf.TensorSpec((None,) * 4), tf.TensorSpec((None,) * 2, tf.int32)])
    def right(images: Any, targets: Any) -> Any:
        logits, _ = told_the_truth(model, images, targets, training=False)
        agreeing = (tf.argmax(logits, -1, tf.int32) == targets) | (targets < 0)
        return tf.math.count_nonzero(tf.reduce_all(agreeing, 1))

    def exact() -> float:
        batches = _batches(validation, batch_pixels)
        return sum(int(right(images, targets)) for images, targets, _ in batches) / len(validation)

    ends = model.encoder.layers[1], model.embed, model.logits
    hidden = [matrix for matrix in hidden_matrices(model, *ends) if matrix.shape[-1] > 1]
    batches = _batches(samples, batch_pixels)
    return fit(model, loss, batches, run, exact if validation else None, hidden)


def _astray(attention: Any, places: Any) -> Any:
    """Summed over the tokens that have ink: minus the log of the attention that lies on it."""
    on_ink = tf.reduce_sum(attention * places, (2, 3))
    return -tf.reduce_sum(tf.math.log(on_ink + NO_ATTENTION) * tf.reduce_max(places, (2, 3)))


def _batches(samples: Iterable[Sample], pixels: int) -> Iterator[Batch]:
    waiting: dict[tuple[int, ...], list[Sample]] = defaultdict(list)
    for sample in samples:
        kind = (*sample.image.shape, len(sample.tokens) // LENGTH_STEP)
        waiting[kind].append(sample)
        if (len(waiting[kind]) + 0.5) * sample.image.size > pixels:
            yield _batch(waiting.pop(kind))
    yield from map(_batch, waiting.values())


def _batch(samples: Sequence[Sample]) -> Batch:
    images, tokens, places = zip(*samples, strict=True)
    steps = max(map(len, tokens))
    cells = padded(places, [steps, *places[0].shape[1:]], np.uint8, 0)
    return np.array(images), padded(tokens, [steps], np.int32, -1), cells
