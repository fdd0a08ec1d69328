import itertools

import keras
import numpy as np
import pytest
import tensorflow as tf

from symbol_cnn.networks.fitting import Run, configure, fit, inner_matrices, take_back
from symbol_cnn.networks.muon import STEP_SIZE, Muon


def train(run):
    configure(seed=3)
    model = keras.Sequential([keras.Input((2,)), *map(keras.layers.Dense, (4, 4, 1))])
    batch = np.eye(2, dtype=np.float32), np.array([[1], [-1]], np.float32)
    curve = fit(
        model,
        lambda x, y: tf.reduce_mean((model(x) - y) ** 2),
        itertools.repeat(batch),
        run,
        hidden=inner_matrices(model),
    )
    return model.get_weights()[2], curve


def test_a_paused_run_resumes_to_the_same_weights_as_an_unbroken_one(tmp_path):
    options = {"minutes": 0, "steps": 80, "learning_rate": 0.1, "warm_up": 5}
    unbroken, curve = train(Run(tmp_path / "a", **options))
    paused, first_half = train(Run(tmp_path / "b", until=0.5, **options))
    resumed, both_halves = train(Run(tmp_path / "b", **options))
    assert [point["step"] for point in both_halves] == [first_half[0]["step"], 80] == [40, 80]
    assert not np.allclose(paused, unbroken)
    np.testing.assert_allclose(resumed, unbroken)
    assert both_halves[1]["loss"] < 0.1 * curve[0]["loss"]


def test_a_time_budget_ends_the_run(tmp_path):
    _, curve = train(Run(tmp_path, minutes=0.01))
    assert curve[-1]["seconds"] >= 0.6
    assert train(Run(tmp_path, minutes=0.01))[1] == curve


def test_weights_are_taken_a_share_of_the_way_back():
    model = keras.Sequential([keras.Input((1,)), keras.layers.Dense(1)])
    model.set_weights([np.array([[10.0]]), np.array([-2.0])])
    take_back(model, [np.array([[2.0]]), np.array([2.0])], 0.25)
    assert [weight.item() for weight in model.get_weights()] == [8, -1]


@pytest.mark.parametrize("shape", [(8, 24), (24, 8), (3, 3, 4, 8)])
def test_muon_steps_equally_far_in_every_direction_of_the_gradient(shape):
    configure(seed=0)
    matrix = keras.Variable(np.zeros(shape, np.float32))
    gradient = np.random.default_rng(0).normal(size=shape) * np.geomspace(1, 0.1, shape[-1])
    Muon([matrix], 0).apply([tf.constant(gradient, tf.float32)], 1.0)
    step = -matrix.numpy().reshape(-1, shape[-1])
    values = np.linalg.svd(step, compute_uv=False)
    assert values.max() < 1.8 * values.min()
    assert np.sqrt((step**2).mean()) == pytest.approx(STEP_SIZE, rel=0.25)
    assert step.ravel() @ gradient.ravel() > 0
