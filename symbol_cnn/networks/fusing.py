"""Makes an exported graph shorter. On one line's small arrays, each node costs about the same."""

from __future__ import annotations

import numpy as np
import onnx
from onnx import numpy_helper

#: What ``attention.normalised`` is exported as, from its last node to its first.
_NORM = ["Mul", "Reciprocal", "Sqrt", "Add", "ReduceMean", "Mul"]


def fuse_norms(model: onnx.ModelProto) -> None:
    """Turn each root-mean-square normalisation into the one node that onnxruntime has for it."""
    graph = model.graph
    makers = {node.output[0]: node for node in graph.node}
    constants = {tensor.name: tensor for tensor in graph.initializer}
    inferred = onnx.shape_inference.infer_shapes(model).graph.value_info
    shapes = {value.name: value.type.tensor_type.shape.dim for value in inferred}
    for last in list(graph.node):
        # The last node takes the rows and then their factor. The others each take one input.
        chain, names = [last], last.input[-1:]
        while len(chain) < len(_NORM) and names and names[0] in makers:
            chain.append(makers[names[0]])
            names = chain[-1].input
        if [node.op_type for node in chain] != _NORM:
            continue
        rows, epsilon = last.input[0], numpy_helper.to_array(constants[chain[3].input[1]]).item()
        ones = np.ones(shapes[rows][-1].dim_value, np.float32)
        graph.initializer.append(scale := numpy_helper.from_array(ones, last.name + "/scale"))
        fused = "SimplifiedLayerNormalization", [rows, scale.name], list(last.output), last.name
        last.CopyFrom(onnx.helper.make_node(*fused, axis=-1, epsilon=epsilon))
        for node in chain[1:]:
            graph.node.remove(node)
    used = {name for node in graph.node for name in node.input}
    for name in constants.keys() - used:
        graph.initializer.remove(constants[name])
