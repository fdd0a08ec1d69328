"""Trains the line reader with CTC on each track, and writes its folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tensorflow as tf
from rapidfuzz.distance import Levenshtein

from ocr2tex.reader.alphabet import CHARACTERS, Level, Track
from ocr2tex.reader.export import export_reader
from ocr2tex.reader.model import LineReaderNetwork
from ocr2tex.reader.network import GRAPH, KIND
from ocr2tex.reader.picture import framed
from ocr2tex.training.samples.joined_strips import beside, boxed, stacked
from ocr2tex.training.samples.strip_batches import PADDING, typical_pictures, varied_batches
from ocr2tex.training.samples.strips import KEPT_UNIT, Strip
from symbol_cnn.networks.export import load_weights, save_weights, stand_ins
from symbol_cnn.networks.fitting import Run, fit, hidden_matrices
from symbol_cnn.networks.folder import NetworkFolder, write_manifest

#: How often each source is drawn from. CROHME's formulas and the school's are short and cheap.
SHARES = {
    "lines": 0.57, "school": 0.13, "crohme": 0.19, "whiteboard": 0.05, "print": 0.09,
    "synthetic": 0.05, "reworded": 0.07,
}  # fmt: skip
#: The shares of samples that are rows stacked up, two side by side, and in a box.
STACKED_SHARE, BESIDE_SHARE, BOXED_SHARE = 0.04, 0.03, 0.03
#: Among so many strips, short ones are sought to stack.
SHORT_AMONG = 16
#: The loss is summed over a batch, which has about this many characters.
CHARACTERS_PER_BATCH = 200


def train_reader(
    model: LineReaderNetwork,
    sources: Mapping[str, Sequence[Strip]],
    run: Run,
    validation: Sequence[Strip] = (),
) -> list[dict[str, float]]:
    """The curve has the share of the validation lines' characters that are misread."""
    rng = np.random.default_rng(run.seed)

    def loss(pictures: Any, pairs: Any, targets: Any) -> Any:
        characters, levels = model(pictures, training=True)
        return ctc_loss(characters, levels, pairs, targets) / CHARACTERS_PER_BATCH

    read = tf.function(model, input_signature=[tf.TensorSpec((None,) * 3, tf.uint8)])

    def error() -> float:
        wrong = 0
        for strokes, said in validation:
            # Without AVX-512, oneDNN takes twenty times as long for one picture as for two.
            best = read(np.stack([framed(strokes, KEPT_UNIT)] * 2))[0].numpy()[0].argmax(-1)
            for track, found in zip(Track, best, strict=True):
                found = found[(found != np.r_[0, found[:-1]]) & (found > 0)]
                wrong += Levenshtein.distance(found.tolist(), said[said[:, 0] == track, 1].tolist())
        return wrong / sum(len(said) for _, said in validation)

    # Muon suits the large matrices. The others are depthwise, or stand at the network's end.
    ends = model.rows, model.characters, model.levels
    hidden = [matrix for matrix in hidden_matrices(model, *ends) if matrix.shape[-1] > 1]
    batches = varied_batches(_mixed(sources, rng), rng)
    return fit(model, loss, batches, run, error if validation else None, hidden)


def save_reader(
    trained: LineReaderNetwork, folder: Path, strips: Sequence[Strip], training: Mapping[str, Any]
) -> None:
    """``strips`` are some that it was trained on."""
    model = save_weights(trained, LineReaderNetwork, folder)
    export_reader(model, typical_pictures(strips, np.random.default_rng(0)), folder / GRAPH)
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=KIND, classes=CHARACTERS, training=training, settings={})


def load_reader(folder: Path) -> LineReaderNetwork:
    """The Keras model of a network folder, to train further."""
    model, opened = LineReaderNetwork(), NetworkFolder.open(folder, KIND)
    load_weights(model, opened, [stand_ins(opened.classes, CHARACTERS)])
    return model


def ctc_loss(characters: Any, levels: Any, pairs: Any, targets: Any) -> Any:
    """A pair's chance is its character's times its level's. Only a batch's own pairs are formed."""
    characters, levels = (
        tf.nn.log_softmax(tf.reshape(logits, (-1, tf.shape(logits)[2], logits.shape[-1])))
        for logits in (characters, levels)
    )
    own = tf.gather(characters, pairs[0], axis=2) + tf.gather(levels, pairs[1], axis=2)
    scores = tf.concat([own, characters[..., :1]], 2)  # TensorFlow wants the blank last.
    # It takes no empty tracks either, and it normalises the scores, which is undone at the end.
    empty = targets[:, 0] == PADDING
    silence = -tf.reduce_sum(tf.boolean_mask(scores[..., -1], empty))
    scores, targets = tf.boolean_mask(scores, ~empty), tf.boolean_mask(targets, ~empty)
    places = tf.where(targets != PADDING)
    labels = tf.SparseTensor(places, tf.gather_nd(targets, places), tf.shape(targets, tf.int64))
    lengths = tf.fill(tf.shape(scores)[:1], tf.shape(scores)[1])
    losses = tf.compat.v1.nn.ctc_loss(labels, tf.transpose(scores, (1, 0, 2)), lengths)
    return silence + tf.reduce_sum(losses) - tf.reduce_sum(tf.reduce_logsumexp(scores, 2))


def _mixed(sources: Mapping[str, Sequence[Strip]], rng: np.random.Generator) -> Iterator[Strip]:
    def shuffled(strips: Sequence[Strip]) -> Iterator[Strip]:
        while True:
            yield from (strips[index] for index in rng.permutation(len(strips)))

    streams = [shuffled(strips) for strips in sources.values()]
    shares = np.array([SHARES[name] for name in sources])

    def drawn() -> Strip:
        return next(streams[rng.choice(len(streams), p=shares / shares.sum())])

    while True:
        kind = rng.random()
        if kind < STACKED_SHARE:
            some = [drawn() for _ in range(SHORT_AMONG)]
            short = sorted(some, key=lambda other: other.strokes.size)
            wordy = [other for other in short[1:] if (other.transcript[:, 2] == Level.PROSE).any()]
            yield stacked(short[0], *[*wordy, *short[1:]][:2][:: rng.choice((1, -1))])
        elif kind < STACKED_SHARE + BESIDE_SHARE:
            yield beside(drawn(), drawn(), rng)
        elif kind < STACKED_SHARE + BESIDE_SHARE + BOXED_SHARE:
            yield boxed(drawn(), rng)
        else:
            yield drawn()
