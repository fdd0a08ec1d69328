"""Writes the line reader's graph: its body in int8 throughout, and then its head."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import onnx
import tensorflow as tf

from ocr2tex.reader.model import FEATURES, Affine, Block, LineReaderNetwork
from symbol_cnn.networks.export import export_onnx
from symbol_cnn.networks.int8 import Bytes, Int8Graph, Layer
from symbol_cnn.networks.layers import quick_gelu


def export_reader(model: LineReaderNetwork, samples: np.ndarray, path: Path) -> None:
    """The ranges of its bytes are measured on ``samples``, which are pictures of one shape."""
    export_onnx(
        lambda features: [tf.nn.softmax(logits) for logits in model.head(features)],
        [tf.TensorSpec((1, None, None, FEATURES), name="features")],
        path,
        int8_products=True,
    )
    graph = Int8Graph("line", samples, -1 / 127.5)
    x = _stem(graph, model)
    for block in (*model.fixed, *model.tuned):
        x = _block(graph, x, block)
    graph.feed(x, whole := onnx.load(path))
    onnx.save(whole, path)


def _stem(graph: Int8Graph, model: LineReaderNetwork) -> Bytes:
    first, narrow, wide, second, mix = map(_layer, model.stem)
    x = graph.relu(graph.pictures, first._replace(strides=(2, 2)))
    x = graph.pooled_beside(x, graph.relu(graph.relu(x, narrow), wide))
    return graph.relu(graph.relu(x, second._replace(strides=(2, 2))), mix)


def _block(graph: Int8Graph, x: Bytes, block: Block) -> Bytes:
    summed = block.mix(tf.constant(x.values), quick_gelu).numpy() if block.is_residual else None
    spatial, narrow = _layer(block.spatial)._replace(strides=block.strides), _layer(block.narrow)
    if block.weighing:
        # Weighed channels are far quieter than the sum, so the next layer gets finer steps.
        weighed = graph.weighed(graph.linear(x, spatial), *map(_layer, block.weighing))
        hidden, x = graph.gelu(weighed, _layer(block.widen)), graph.widened(weighed, summed)
    else:
        x = graph.linear(x, spatial, summed)
        hidden = graph.gelu(x, _layer(block.widen))
    return graph.plus(x, hidden, narrow) if block.is_residual else graph.linear(hidden, narrow)


def _layer(part: Affine) -> Layer:
    kernel, bias = part.values()
    return Layer(kernel.numpy(), bias.numpy())
