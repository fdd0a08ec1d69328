from unittest.mock import patch

import keras
import numpy as np
import onnx
import pytest
import tensorflow as tf

from ocr2tex.models import SHIPPED
from symbol_cnn.classifier import GRAPH
from symbol_cnn.crops import SIZE
from symbol_cnn.networks.attention import GeometricAttention, head_biases, normalised
from symbol_cnn.networks.export import export_onnx
from symbol_cnn.networks.folder import new_session
from symbol_cnn.networks.fusing import shorten_int8
from symbol_cnn.networks.scores import softmax
from symbol_cnn.training import load_classifier, save_classifier, speed_up


def test_a_normalisation_is_exported_as_one_node_with_the_same_values(tmp_path):
    path, rows = tmp_path / "graph.onnx", np.float32([[3, -4, 0], [0, 0.01, 0], [0, 0, 0]])
    export_onnx(lambda x: normalised(x + 1) - 1, [tf.TensorSpec((None, 3), name="x")], path)
    assert len(onnx.load(path).graph.node) == 3
    (values,) = new_session(path.read_bytes()).run(None, {"x": rows - 1})
    np.testing.assert_allclose(values, normalised(rows) - 1, atol=1e-4)


def test_an_int8_graph_is_rewritten_without_a_change_in_its_answers(tmp_path):
    crops = np.random.default_rng(0).integers(0, 256, (16, SIZE, SIZE, 3), np.uint8)
    with patch("symbol_cnn.networks.export.shorten_int8"), patch("symbol_cnn.training.speed_up"):
        save_classifier(load_classifier(), tmp_path, crops, {})
    plain, short = (onnx.load(tmp_path / GRAPH) for _ in range(2))
    shorten_int8(short)
    assert len(short.graph.node) <= len(plain.graph.node) - 8
    onnx.save(short, tmp_path / GRAPH)
    speed_up(tmp_path / GRAPH)
    before, after = (
        new_session(graph).run(None, {"crops": crops})
        for graph in (plain.SerializeToString(), (tmp_path / GRAPH).read_bytes())
    )
    assert np.ptp(before[0], axis=0).max() > 0.1
    np.testing.assert_equal(after[:3], before)
    for logits, probabilities in zip(before[::2], after[3:], strict=True):
        np.testing.assert_allclose(probabilities, softmax(logits), atol=1e-6)


def test_a_line_attends_alone_as_it_does_in_a_batch():
    keras.utils.set_random_seed(0)
    layer, rng = GeometricAttention(8, 2, 4), np.random.default_rng(0)
    x, logits, pairs = (rng.normal(size=(2, *s)).astype("f4") for s in ((3, 8), (9, 2), (3, 3, 5)))

    def attended(count):
        present = np.float32([[1, 1, 0]] * count)
        (bias,) = head_biases(logits[:count].reshape(-1, 2), pairs[:count], present, 1)
        return np.array(layer(x[:count].reshape(-1, 8), bias, pairs[:count]))[:3]

    attended(2)
    layer.set_weights([rng.normal(size=weight.shape) for weight in layer.get_weights()])
    assert abs(attended(1) - x[0]).max() > 0.1
    np.testing.assert_allclose(attended(1), attended(2), atol=1e-4)


@pytest.mark.parametrize("kind", ["symbol_cnn", "reader", "layout"])
def test_shipped_int8_weights_cannot_overflow_without_vnni(kind):
    """AVX2 adds two products of bytes in 16 bits, and cuts off what is more. Depthwise
    kernels are widened first, and so are safe."""
    (path,) = SHIPPED[kind].glob("*.onnx")
    graph = onnx.load(path).graph
    depthwise = [n for n in graph.node if any(a.name == "group" and a.i > 1 for a in n.attribute)]
    safe = {name for node in depthwise for name in node.input}
    arrays = [onnx.numpy_helper.to_array(own) for own in graph.initializer if own.name not in safe]
    largest = [abs(a.astype(int)).max() for a in arrays if a.dtype == np.int8 and a.ndim > 1]
    assert len(largest) >= 7
    assert 2 * 255 * max(largest) < 2**15
