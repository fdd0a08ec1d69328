import numpy as np
import pytest
import tensorflow as tf

from ocr2tex.reader.export import export_reader
from ocr2tex.reader.network import GRAPH, SHIPPED
from ocr2tex.reader.picture import framed
from ocr2tex.training.samples.strip_batches import typical_pictures
from ocr2tex.training.samples.strips import KEPT_UNIT, Strip
from ocr2tex.training.steps.reader import load_reader
from symbol_cnn.networks.folder import new_session
from symbol_cnn.networks.layers import compiled_quick_gelu, quick_gelu
from tests import pen


def strokes(latex):
    return ~pen.drawing(latex, unit=KEPT_UNIT, pen=2, margin=0.1)


def test_the_int8_graph_says_what_the_keras_model_says(tmp_path):
    model, path = load_reader(SHIPPED), tmp_path / GRAPH
    seen = [Strip(strokes(latex), None) for latex in ("2x + 17 = 45", r"\frac{a}{b} - (c + 9)^2")]
    export_reader(model, typical_pictures(seen, np.random.default_rng(0)), path)
    for graph in (path, SHIPPED / GRAPH):
        session = new_session(graph.read_bytes())
        for latex in ("y = 368 - n", r"\frac{x^2 + 1}{d} = A_0"):
            picture = framed(strokes(latex), KEPT_UNIT)[None]
            exact = tf.nn.softmax(model(picture)[0]).numpy()
            found = session.run(None, {"line": picture})[0]
            said = (1 - exact[..., 0]).sum()
            assert said > 5 and abs(found - exact).sum() / 2 < 0.12 * said


def test_the_compiled_activation_has_the_plain_ones_values_and_gradient():
    x = tf.constant(np.linspace(-6, 6, 50, dtype=np.float32).reshape(5, 10))
    with tf.GradientTape(persistent=True) as tape:
        tape.watch(x)
        plain, compiled = quick_gelu(x), compiled_quick_gelu(x)
    assert compiled.numpy() == pytest.approx(plain.numpy(), abs=1e-5)
    assert plain.numpy() == pytest.approx(tf.nn.gelu(x).numpy(), abs=0.03)
    slopes = [tape.gradient(y, x).numpy() for y in (plain, compiled)]
    assert slopes[1] == pytest.approx(slopes[0], abs=1e-5)
