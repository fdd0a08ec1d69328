"""Trains the decoder on the memories and tokens that are handed to it, and writes its folder."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tensorflow as tf

from seq2seq.grammar import END, NOWHERE, STRUCTURE, State
from seq2seq.memory import COVERAGE_FEATURES, Memory, coverage
from seq2seq.model import ATTENTION, MEMORY, STATE, Decoder
from seq2seq.runtime import ATTEND, EMIT, ENCODE, KIND
from symbol_cnn.networks.batching import bucketed, padded, padded_length
from symbol_cnn.networks.export import export_onnx, save_weights
from symbol_cnn.networks.fitting import Batch, Run, fit, hidden_matrices
from symbol_cnn.networks.folder import write_manifest

POSITIONS_PER_BATCH = 1500
STEPS_PER_POSITION = 1.3


class Sample(NamedTuple):
    """``tokens`` end in END. ``positions`` has each symbol's place in the memory, in order."""

    memory: Memory
    tokens: Sequence[str]
    positions: Sequence[int]


def train_decoder(
    model: Decoder,
    vocabulary: Sequence[str],
    samples: Iterator[Sample],
    run: Run,
    validation: Sequence[Sample] = (),
    batch_positions: int = POSITIONS_PER_BATCH,
    muon: bool = True,
) -> list[dict[str, float]]:
    """The curve has the share of validation lines in which every guided step is right."""
    index = {token: number for number, token in enumerate(vocabulary)}
    checks = sorted(validation, key=_length)
    check_batches = [_batch(checks[i : i + 64], index) for i in range(0, len(checks), 64)]
    forward = tf.function(model, reduce_retracing=True)

    def loss(*batch: Any) -> Any:
        *inputs, targets = batch
        energies, logits = model(*inputs)
        cross_entropy = tf.nn.sparse_softmax_cross_entropy_with_logits
        losses = cross_entropy(inputs[-1], energies) + cross_entropy(tf.maximum(targets, 0), logits)
        return tf.reduce_sum(losses * tf.cast(targets >= 0, tf.float32)) / batch_positions

    def validate() -> float:
        right = []
        for *inputs, targets in check_batches:
            energies, logits = forward(*inputs)
            good = (np.argmax(energies, -1) == inputs[-1]) & (np.argmax(logits, -1) == targets)
            right += (good | (targets < 0)).all(1).tolist()
        return float(np.mean(right))

    batches = (_batch(batch, index) for batch in bucketed(samples, _length, batch_positions))
    ends = model.project, model.embed, model.place, model.energy, model.logits
    hidden = hidden_matrices(model, *ends, model.geometry, model.biases) if muon else []
    return fit(model, loss, batches, run, validate if checks else None, hidden)


def save_decoder(
    trained: Decoder,
    folder: Path,
    vocabulary: Sequence[str],
    training: Mapping[str, Any],
    settings: Mapping[str, Any],
) -> None:
    """``settings["encoder"]`` must be the checksum of the CNN that made the memories."""
    model = save_weights(trained, lambda: Decoder(**trained.sizes), folder)

    def attend(tokens: Any, read: Any, h: Any, c: Any, keys: Any, places: Any) -> tuple[Any, ...]:
        _, (h, c) = model.lstm.cell(model.step_input(tokens, read), [h, c])
        energies, hidden = model.attend(h[None], keys, places[None])
        return h, c, energies[0], hidden[0]

    def specs(**shapes: tuple[int | None, ...]) -> list[tf.TensorSpec]:
        kinds = {"tokens": tf.int32}
        return [tf.TensorSpec(s, kinds.get(name, tf.float32), name) for name, s in shapes.items()]

    places = 2 * model.sizes["pair_features"] + COVERAGE_FEATURES
    read, state = (None, MEMORY), (None, STATE)
    pairs = (1, None, None, model.sizes["pair_features"])
    inputs = specs(features=(1, None, model.sizes["features"]), pairs=pairs)
    export_onnx(model.encode, inputs, folder / ENCODE)
    inputs = specs(
        tokens=(None,),
        read=read,
        h=state,
        c=state,
        keys=(1, None, ATTENTION),
        places=(None, None, places),
    )
    export_onnx(attend, inputs, folder / ATTEND)
    inputs = specs(h=state, read=read, seen=(None, ATTENTION), evidence=(None, len(vocabulary)))
    export_onnx(model.emit, inputs, folder / EMIT)
    training = {**training, "parameters": model.count_params()}
    settings = {**settings, "sizes": model.sizes}
    write_manifest(folder, kind=KIND, classes=vocabulary, training=training, settings=settings)


def _length(sample: Sample) -> int:
    return max(len(sample.memory.features), math.ceil(len(sample.tokens) / STEPS_PER_POSITION))


def _batch(samples: Sequence[Sample], index: Mapping[str, int]) -> Batch:
    count = padded_length(max(map(_length, samples)))
    steps = math.ceil(count * STEPS_PER_POSITION)
    features, places, evidence, *numbers = zip(*(_steps(s, index) for s in samples), strict=True)
    return (
        padded(features, [count], np.float32),
        padded([sample.memory.pairs for sample in samples], [count, count], np.float32),
        padded([np.ones(len(f)) for f in features], [count], np.float32),
        padded(places, [steps, count], np.float32),
        padded(evidence, [steps], np.float32),
        *(padded(column, [steps], np.int32) for column in numbers[:-1]),
        padded(numbers[-1], [steps], np.int32, -1),
    )


def _steps(sample: Sample, index: Mapping[str, int]) -> tuple[np.ndarray, ...]:
    """A token that is no ink attends to the symbol that follows it."""
    memory, upcoming = sample.memory, [*sample.positions, NOWHERE]
    state, done, rows = State(), 0, []
    for token in sample.tokens:
        is_symbol = token not in STRUCTURE
        rows.append((index[token], upcoming[done], is_symbol, state.last, state.owner))
        state, done = state.after(token, upcoming[done]), done + is_symbol
    targets, now, is_symbols, last, owner = np.array(rows).T
    before = np.concatenate([[NOWHERE], (now * is_symbols)[:-1]])
    written = np.zeros((len(rows), len(memory.features)), np.float32)
    written[np.arange(len(rows)), before] = before != NOWHERE
    covered = coverage(np.minimum(written.cumsum(0), 1), memory.overlaps)
    places = np.concatenate([memory.pairs[last], memory.pairs[owner], covered], -1)
    tokens = np.concatenate([[index[END]], targets[:-1]])
    return memory.features, places, memory.evidence[now], tokens, before, now, targets
