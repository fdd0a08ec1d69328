"""Writes Keras models into network folders, and reads their weights back."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import keras
import numpy as np
import onnx
import tensorflow as tf
import tf2onnx
from onnx import numpy_helper
from onnxruntime import quantization

from symbol_cnn.networks.folder import KERAS_WEIGHTS, NetworkFolder
from symbol_cnn.networks.fusing import fuse_norms, shorten_int8

#: In weights. Reading a larger matrix from memory takes longer than multiplying a line by it.
LARGE_MATRIX = 18_000


def save_weights(
    trained: keras.Model, build: Callable[[], keras.Model], folder: Path
) -> keras.Model:
    """Store the weights in half precision, and return a model from ``build`` that has those values.

    It computes in float32, whatever the training precision is, and is the one to export.
    """
    policy = keras.mixed_precision.global_policy()
    keras.mixed_precision.set_global_policy("float32")
    try:
        model = build()
    finally:
        keras.mixed_precision.set_global_policy(policy)
    folder.mkdir(parents=True, exist_ok=True)
    weights = [w.astype(np.float16) if w.ndim > 1 else w for w in trained.get_weights()]
    np.savez_compressed(folder / KERAS_WEIGHTS, *weights)
    model.set_weights(weights)
    return model


def load_weights(
    model: keras.Model,
    folder: NetworkFolder,
    grown: Sequence[np.ndarray] = (),
    added: Sequence[keras.Layer] = (),
) -> None:
    """Put a folder's weights into ``model``, which may know more classes and have further layers.

    Each of ``grown`` serves the axes of its length, and gives the stored index for each place.
    ``added`` are layers that the folder lacks. Those at the model's end need not be named.
    """
    new = {id(weight) for layer in added for weight in layer.weights}
    weights = [weight for weight in model.weights if id(weight) not in new]
    by_length = {len(indices): indices for indices in grown}
    with np.load(io.BytesIO(folder.read(KERAS_WEIGHTS))) as stored:
        for index, variable in enumerate(weights[: len(stored)]):
            values = stored[f"arr_{index}"]
            for axis, length in enumerate(variable.shape):
                if values.shape[axis] != length:
                    values = values.take(by_length[length], axis)
            variable.assign(values.astype(np.float32))


def stand_ins(stored: Sequence[str], wanted: Sequence[str]) -> np.ndarray:
    """Each wanted name's place among the stored ones. Lists are ordered by kind, so a new name
    starts as a copy of the one before it."""
    places, last = [], 0
    for name in wanted:
        places.append(last := stored.index(name) if name in stored else last)
    return np.array(places)


def export_onnx(
    function: Callable[..., Any],
    inputs: Sequence[tf.TensorSpec],
    path: Path,
    *,
    int8_products: bool = False,
) -> None:
    """Write ``function`` as a graph. Its matrices are stored in half precision, as weights are.

    With ``int8_products``, the large ones are stored and multiplied in int8 instead.
    """
    graph, _ = tf2onnx.convert.from_function(tf.function(function), inputs, opset=17)
    if int8_products:
        graph = _with_int8_products(graph, path)
    fuse_norms(graph)
    nodes = list(graph.graph.node)
    for tensor in graph.graph.initializer:
        values = numpy_helper.to_array(tensor)
        if (
            values.dtype == np.float32
            and values.size > 4096
            and (values.astype("f2") == values).all()
        ):
            name = tensor.name
            tensor.CopyFrom(numpy_helper.from_array(values.astype(np.float16), name + "/half"))
            nodes.insert(0, onnx.helper.make_node("Cast", [tensor.name], [name], to=1))
    del graph.graph.node[:]
    graph.graph.node.extend(nodes)
    onnx.save(graph, path)


def _with_int8_products(graph: onnx.ModelProto, path: Path) -> onnx.ModelProto:
    large = {t.name for t in graph.graph.initializer if np.prod(t.dims) > LARGE_MATRIX}
    names = [node.name for node in graph.graph.node if large & set(node.input)]
    # The graph is fused already. Unless it says so, the quantiser warns whoever fine-tunes.
    quantization.quant_utils.add_pre_process_metadata(graph)
    quantization.quantize_dynamic(
        graph,
        path,
        op_types_to_quantize=["MatMul"],
        # The quantiser first turns each Gemm into a MatMul of this name.
        nodes_to_quantize=[*names, *(name + "_MatMul" for name in names)],
        per_channel=True,
        reduce_range=True,
    )
    return onnx.load(path)


def quantise(path: Path, samples: Sequence[dict[str, np.ndarray]]) -> None:
    """Turn the convolutions of a graph to int8, with ranges measured on ``samples``."""

    class Reader(quantization.CalibrationDataReader):
        rest = iter(samples)

        def get_next(self) -> dict[str, np.ndarray] | None:
            return next(self.rest, None)

    quantization.quant_pre_process(path, path, skip_symbolic_shape=True)
    # Seven-bit weights cannot overflow on processors without VNNI, so all give the same answers.
    quantization.quantize_static(
        path,
        path,
        Reader(),
        op_types_to_quantize=["Conv", "Add", "Relu"],
        nodes_to_exclude=[n.name for n in onnx.load(path).graph.node if "dense" in n.name],
        per_channel=True,
        reduce_range=True,
        activation_type=quantization.QuantType.QUInt8,
    )
    shorten_int8(graph := onnx.load(path))
    onnx.save(graph, path)
