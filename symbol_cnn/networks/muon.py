"""Muon: an optimiser for hidden matrices, published as needing about half of Adam's steps.

It is the method of Jordan et al. (2024), scaled as in Liu et al. (2025) so that it shares Adam's
learning rate. A step is the momentum with all its singular values set to about one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import keras
import tensorflow as tf

MOMENTUM = 0.95
#: The root mean square of a step, over the learning rate. Adam's is about this.
STEP_SIZE = 0.2
#: An odd polynomial that drives singular values towards one, and how often it is applied.
POLYNOMIAL, ROUNDS = (3.4445, -4.775, 2.0315), 5


class Muon:
    def __init__(self, matrices: Sequence[Any], weight_decay: float) -> None:
        self._weight_decay = weight_decay
        self._dtype = keras.mixed_precision.global_policy().compute_dtype
        # Matrices of one shape are worked on as one stack, which is faster.
        self._groups: dict[tuple[int, ...], list[tuple[int, Any]]] = defaultdict(list)
        for index, matrix in enumerate(matrices):
            self._groups[tuple(matrix.shape)].append((index, matrix))
        self.variables = [
            tf.Variable(tf.zeros((len(group), *shape))) for shape, group in self._groups.items()
        ]

    def apply(self, gradients: Sequence[Any], learning_rate: Any) -> None:
        for group, momentum in zip(self._groups.values(), self.variables, strict=True):
            gradient = tf.stack([gradients[index] for index, _ in group])
            ahead = gradient + MOMENTUM * momentum.assign(MOMENTUM * momentum + gradient)
            flat = tf.reshape(ahead, (len(group), -1, ahead.shape[-1]))
            size = learning_rate * STEP_SIZE * max(flat.shape[1:]) ** 0.5
            steps = tf.reshape(size * self._orthogonal(flat), ahead.shape)
            for (_, matrix), step in zip(group, tf.unstack(steps), strict=True):
                matrix.assign((1 - learning_rate * self._weight_decay) * matrix.value - step)

    def _orthogonal(self, stack: Any) -> Any:
        a, b, c = POLYNOMIAL
        tall = stack.shape[1] > stack.shape[2]
        norms = tf.sqrt(tf.reduce_sum(stack * stack, (1, 2), keepdims=True))
        x = tf.cast(stack / (norms + 1e-12), self._dtype)
        identity = a * tf.eye(min(stack.shape[1:]), dtype=self._dtype)
        for _ in range(ROUNDS):
            square = tf.matmul(x, x, transpose_a=tall, transpose_b=not tall)
            factor = identity + b * square + c * (square @ square)
            x = x @ factor if tall else factor @ x
        return tf.cast(x, tf.float32)
