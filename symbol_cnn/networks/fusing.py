"""Makes an exported graph shorter. On one line's small arrays, each node costs about the same."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import onnx
from onnx import numpy_helper

#: What ``attention.normalised`` is exported as, from its last node to its first.
_NORM = ["Mul", "Reciprocal", "Sqrt", "Add", "ReduceMean", "Mul"]
#: Likewise, how bytes are scaled to 0-1 and then quantised, which gives the same bytes.
_REQUANTISING = ["QuantizeLinear", "Transpose", "Mul", "Cast"]


def fuse_norms(model: onnx.ModelProto) -> None:
    """Turn each root-mean-square normalisation into the one node that onnxruntime has for it."""
    graph = model.graph
    makers = {node.output[0]: node for node in graph.node}
    constants = {tensor.name: tensor for tensor in graph.initializer}
    inferred = onnx.shape_inference.infer_shapes(model).graph.value_info
    shapes = {value.name: value.type.tensor_type.shape.dim for value in inferred}
    for last in list(graph.node):
        # The last node takes the rows and then their factor.
        factor = makers.get(last.input[-1]) if last.input else None
        chain = [last, *(_chain(factor, makers, len(_NORM) - 1) if factor else ())]
        if [node.op_type for node in chain] != _NORM:
            continue
        rows, epsilon = last.input[0], numpy_helper.to_array(constants[chain[3].input[1]]).item()
        ones = np.ones(shapes[rows][-1].dim_value, np.float32)
        graph.initializer.append(scale := numpy_helper.from_array(ones, last.name + "/scale"))
        fused = "SimplifiedLayerNormalization", [rows, scale.name], list(last.output), last.name
        last.CopyFrom(onnx.helper.make_node(*fused, axis=-1, epsilon=epsilon))
    _prune(graph)


def shorten_int8(model: onnx.ModelProto) -> None:
    """Drop what a quantised CNN computes for nothing. Its answers stay the same to the bit."""
    graph = model.graph
    makers = {node.output[0]: node for node in graph.node}
    constants = {tensor.name: numpy_helper.to_array(tensor) for tensor in graph.initializer}
    for node in graph.node:
        user = next((other for other in graph.node if node.output[0] in other.input), None)
        if node.op_type == "Reshape" and user and user.op_type == "MatMul":
            # Flattening need not ask how many rows there are.
            shape = np.array([-1, len(constants[user.input[1]])])
            graph.initializer.append(numpy_helper.from_array(shape, node.name + "/rows"))
            node.input[1] = graph.initializer[-1].name
        chain = _chain(node, makers, len(_REQUANTISING))
        if [link.op_type for link in chain] == _REQUANTISING:
            _, transpose, scaling, cast = chain
            step, zero = (constants[name] for name in node.input[1:])
            if not zero and step == constants[scaling.input[1]]:
                transpose.input[0] = cast.input[0]
                node.CopyFrom(onnx.helper.make_node("Identity", transpose.output, node.output))
    del graph.value_info[:]
    _prune(graph)


def add_softmaxes(model: onnx.ModelProto, outputs: Sequence[int]) -> None:
    """Give the softmax of each of those ``outputs`` as a further one. NumPy's takes longer."""
    for logits in [model.graph.output[index] for index in outputs]:
        name = logits.name + "/softmax"
        model.graph.node.append(onnx.helper.make_node("Softmax", [logits.name], [name], axis=-1))
        model.graph.output.append(onnx.helper.make_value_info(name, logits.type))


def _chain(
    last: onnx.NodeProto, makers: dict[str, onnx.NodeProto], most: int
) -> list[onnx.NodeProto]:
    """``last``, the node that makes its first input, the one that makes that one's, and so on."""
    chain = [last]
    while len(chain) < most and chain[-1].input and chain[-1].input[0] in makers:
        chain.append(makers[chain[-1].input[0]])
    return chain


def _prune(graph: onnx.GraphProto) -> None:
    """Remove the nodes and constants that no output needs."""
    needed = {output.name for output in graph.output}
    for node in reversed(list(graph.node)):
        if needed.isdisjoint(node.output):
            graph.node.remove(node)
        else:
            needed.update(node.input)
    for tensor in [tensor for tensor in graph.initializer if tensor.name not in needed]:
        graph.initializer.remove(tensor)
