"""Rewrites the first convolution of an int8 CNN, so that onnxruntime's fast kernel can run it.

That kernel wants channels in fours, and a crop has three. So four pixels of a row are read as one
of twelve channels, and give two answers at once. No byte is moved, and no answer changes.
"""

from __future__ import annotations

import numpy as np
import onnx
from onnx import helper, numpy_helper

#: The pixels that are read as one, and the stem's stride and the side of its kernel.
PACKED, STRIDE, SIDE = 4, 2, 4


def pack_stem(model: onnx.ModelProto) -> None:
    """For a graph that has been through ``shorten_int8``, and so begins with a transpose."""
    graph = model.graph
    makers = {node.output[0]: node for node in graph.node}
    tensors = {tensor.name: tensor for tensor in graph.initializer}
    stem = next(node for node in graph.node if node.op_type == "Conv")
    kernel, *by_filter = (tensors[name] for i in (1, 2) for name in makers[stem.input[i]].input)
    filters = kernel.dims[0]
    kernel.CopyFrom(numpy_helper.from_array(_packed(numpy_helper.to_array(kernel)), kernel.name))
    for tensor in by_filter:
        twice = np.tile(numpy_helper.to_array(tensor), PACKED // STRIDE)
        tensor.CopyFrom(numpy_helper.from_array(twice, tensor.name))
    del stem.attribute[:]
    settings = {"strides": [STRIDE, 1], "kernel_shape": [SIDE, 3], "pads": [1] * 4}
    stem.attribute.extend(helper.make_attribute(*setting) for setting in settings.items())

    def reshape(source: str, result: str, *shape: int) -> onnx.NodeProto:
        graph.initializer.append(numpy_helper.from_array(np.array([-1, *shape]), result + "/shape"))
        return helper.make_node("Reshape", [source, result + "/shape"], [result])

    nodes, crops = list(graph.node), graph.input[0]
    _, height, width, depth = (side.dim_value for side in crops.type.tensor_type.shape.dim)
    next(node for node in nodes if crops.name in node.input).input[0] = "packed"
    last = next(node for node in nodes if stem.output[0] in node.input)
    answers, last.output[0] = last.output[0], "pairs"
    # onnxruntime convolves with channels last, and so both transposes vanish.
    nodes[nodes.index(last) + 1 : 0] = [
        helper.make_node("Transpose", ["pairs"], ["rows"], perm=[0, 2, 3, 1]),
        reshape("rows", "unpacked", height // STRIDE, width // STRIDE, filters),
        helper.make_node("Transpose", ["unpacked"], [answers], perm=[0, 3, 1, 2]),
    ]
    del graph.node[:]
    graph.node.extend(
        [reshape(crops.name, "packed", height, width // PACKED, PACKED * depth), *nodes]
    )


def _packed(kernel: np.ndarray) -> np.ndarray:
    """From (filters, depth, 4, 4) to one with twice the filters, over three packed pixels."""
    filters, depth, _, _ = kernel.shape
    wide = np.zeros((PACKED // STRIDE, filters, depth, SIDE, 3 * PACKED), kernel.dtype)
    for answer, own in enumerate(wide):
        start = PACKED - 1 + STRIDE * answer
        own[..., start : start + SIDE] = kernel
    by_pixel = wide.reshape(-1, depth, SIDE, 3, PACKED).transpose(0, 4, 1, 2, 3)
    return by_pixel.reshape(-1, PACKED * depth, SIDE, 3)
