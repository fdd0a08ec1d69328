"""The training loop that every network shares: time budget, checkpoints, resume, progress bar."""

from __future__ import annotations

import ctypes
import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from tqdm import tqdm

from symbol_cnn.networks.muon import Muon

Batch = tuple[np.ndarray, ...]
CHECKPOINT_SECONDS = 240
#: The learning rate holds until this share of the budget is spent, then falls to zero.
DECAY_FROM = 0.3
#: For Adam, and for Muon, whose steps do not shrink as the gradients agree less.
WEIGHT_DECAY, HIDDEN_WEIGHT_DECAY = 0.03, 0.07


@dataclass(frozen=True)
class Run:
    """Where a run keeps its checkpoint, and how long it lasts.

    It ends after ``minutes`` of training, counted over all resumptions, or after ``steps`` if that
    is given. Only a run in steps repeats exactly, as the learning rate follows the budget.
    ``until`` pauses it at that share of the budget.
    """

    folder: Path
    minutes: float
    steps: int | None = None
    until: float = 1.0
    seed: int = 0
    learning_rate: float = 2e-3
    warm_up: int = 200

    def share_done(self, step: int, seconds: float) -> float:
        return step / self.steps if self.steps else seconds / (60 * self.minutes)


def configure(*, seed: int, threads: int | None = None, bfloat16: bool = False) -> None:
    """Set up this process for training. Call it before any network is built."""
    if threads:
        with suppress(RuntimeError):  # Once TensorFlow has run, its threads stay as they are.
            tf.config.threading.set_intra_op_parallelism_threads(threads)
            tf.config.threading.set_inter_op_parallelism_threads(1)
    keras.utils.set_random_seed(seed)
    keras.mixed_precision.set_global_policy("mixed_bfloat16" if bfloat16 else "float32")
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        # glibc hands large buffers back after every step, and page faults then take a third of it.
        libc.mallopt(-1, 2**31 - 1)  # M_TRIM_THRESHOLD
        libc.mallopt(-4, 0)  # M_MMAP_MAX
        libc.mallopt(-8, 1)  # M_ARENA_MAX


def has_bfloat16() -> bool:
    """Whether the processor is known to multiply in it, which makes training twice as fast."""
    info = Path("/proc/cpuinfo")
    return info.exists() and "avx512_bf16" in info.read_text()


def fit(
    model: keras.Model,
    loss: Callable[..., Any],
    batches: Iterator[Batch],
    run: Run,
    validate: Callable[[], float] | None = None,
    hidden: Sequence[Any] = (),
) -> list[dict[str, float]]:
    """Minimise ``loss(*batch)``, resuming from the run's checkpoint. Returns the learning curve.

    The ``hidden`` matrices are trained with Muon, and all other weights with AdamW.
    """
    others = [v for v in model.trainable_variables if not any(v is matrix for matrix in hidden)]
    optimizer = keras.optimizers.AdamW(run.learning_rate, weight_decay=WEIGHT_DECAY, beta_2=0.98)
    optimizer.exclude_from_weight_decay(var_names=["bias", "gamma", "beta"])
    optimizer.build(others)
    muon = Muon(hidden, HIDDEN_WEIGHT_DECAY)
    variables = [*model.weights, *optimizer.variables, *muon.variables]
    curve = _restore(run.folder, variables)
    step, seconds = (int(curve[-1]["step"]), curve[-1]["seconds"]) if curve else (0, 0.0)

    batch = next(batches)
    signature = [tf.TensorSpec([None] * part.ndim, part.dtype) for part in batch]

    @tf.function(input_signature=signature)
    def train_step(*parts: Any) -> Any:
        with tf.GradientTape() as tape:
            value = loss(*parts)
        gradients = tape.gradient(value, [*hidden, *others])
        gradients, _ = tf.clip_by_global_norm([tf.convert_to_tensor(g) for g in gradients], 2.0)
        muon.apply(gradients[: len(hidden)], optimizer.learning_rate.value)
        optimizer.apply(gradients[len(hidden) :])
        return value

    losses: list[float] = []
    started = saved = time.monotonic()
    started -= seconds
    shape = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    done = min(run.share_done(step, seconds), 1)
    with tqdm(total=1, initial=done, desc=model.name, bar_format=shape, mininterval=2) as bar:
        while done < run.until:
            decay = min(1, (1 - done) / (1 - DECAY_FROM))
            optimizer.learning_rate = run.learning_rate * min((step + 1) / run.warm_up, decay)
            losses.append(float(train_step(*batch)))
            step, seconds, batch = step + 1, time.monotonic() - started, next(batches)
            done = min(run.share_done(step, seconds), 1)
            bar.update(done - bar.n)
            if done >= run.until or time.monotonic() - saved > CHECKPOINT_SECONDS:
                point = {"step": step, "seconds": round(seconds, 1), "loss": float(np.mean(losses))}
                curve.append(point | ({"validation": validate()} if validate else {}))
                _checkpoint(run.folder, variables, curve)
                bar.set_postfix(curve[-1])
                losses, saved = [], time.monotonic()
    return curve


def take_back(model: keras.Model, earlier: Sequence[np.ndarray], share: float) -> None:
    """Move each weight that ``share`` of the way back to its ``earlier`` value."""
    pairs = zip(earlier, model.get_weights(), strict=True)
    model.set_weights([now + share * (first - now) for first, now in pairs])


def hidden_matrices(model: keras.Model, *ends: Any) -> list[Any]:
    """The kernels of all layers but ``ends``, which should be those of its inputs and outputs."""
    outer = [weight for layer in ends for weight in layer.weights]
    return [
        weight
        for weight in model.trainable_variables
        if weight.ndim > 1 and not any(weight is other for other in outer)
    ]


def inner_matrices(model: keras.Model, outputs: int = 1) -> list[Any]:
    """For a chain of layers: all kernels but the first, and those of the last ``outputs``."""
    return hidden_matrices(model)[1:-outputs]


def load_checkpoint(folder: Path, model: keras.Model) -> list[dict[str, float]]:
    """Put the weights of a run's latest checkpoint into ``model``. Returns the learning curve."""
    return _restore(folder, model.weights)


def _checkpoint(folder: Path, variables: Sequence[Any], curve: list[dict[str, float]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / "checkpoint.partial.npz"
    np.savez(partial, *(v.numpy() for v in variables), curve=json.dumps(curve))
    partial.replace(folder / "checkpoint.npz")


def _restore(folder: Path, variables: Sequence[Any]) -> list[dict[str, float]]:
    if not (folder / "checkpoint.npz").exists():
        return []
    with np.load(folder / "checkpoint.npz") as stored:
        for index, variable in enumerate(variables):
            variable.assign(stored[f"arr_{index}"])
        return json.loads(str(stored["curve"]))
