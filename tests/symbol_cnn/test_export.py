import numpy as np
import onnx
import tensorflow as tf

from symbol_cnn.networks.attention import normalised
from symbol_cnn.networks.export import export_onnx
from symbol_cnn.networks.folder import new_session


def test_a_normalisation_is_exported_as_one_node_with_the_same_values(tmp_path):
    path, rows = tmp_path / "graph.onnx", np.float32([[3, -4, 0], [0, 0.01, 0], [0, 0, 0]])
    export_onnx(lambda x: normalised(x + 1) - 1, [tf.TensorSpec((None, 3), name="x")], path)
    assert len(onnx.load(path).graph.node) == 3
    (values,) = new_session(path.read_bytes()).run(None, {"x": rows - 1})
    np.testing.assert_allclose(values, normalised(rows) - 1, atol=1e-4)
