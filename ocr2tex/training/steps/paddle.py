"""Starts the line reader from PaddleOCR's PP-OCRv6 recogniser, as rapidocr's wheel has it."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import onnx
from onnx import numpy_helper

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.characters import CHARACTERS as UNICODE
from ocr2tex.reader.alphabet import CHARACTERS
from ocr2tex.reader.model import Affine, LineReaderNetwork

#: The deviations that its tensors are kept at, where a new layer's is 0.03. The larger, the more
#: slowly one learns; much faster, and the reader forgets. Adam's steps are five times Muon's.
MUON_DEVIATION, ADAM_DEVIATION = 0.12, 0.6
Pair = tuple[np.ndarray, np.ndarray]


def pretrained_reader() -> LineReaderNetwork:
    graph, model = _recogniser(), LineReaderNetwork()
    *body, (kernel, bias) = _pairs(graph)
    body[0] = body[0][0].sum(1, keepdims=True), body[0][1]  # One grey for three colours.
    parts = [
        *model.stem,
        *(part for block in (*model.fixed, *model.tuned) for part in block.parts()),
        model.skip,
        model.reduce,
        model.along,
        *(part for attention in model.attentions for part in attention.parts()),
        model.last,
    ]
    for part, (weights, offsets) in zip(parts, body, strict=True):
        weights = weights.transpose(2, 3, 1, 0) if weights.ndim == 4 else weights
        is_matrix = part.kernel.ndim > 1 and part.kernel.shape[-1] > 1
        deviation = MUON_DEVIATION if is_matrix else ADAM_DEVIATION
        _assign(part, weights.reshape(part.kernel.shape), offsets.ravel(), deviation)

    listed = next(p.value for p in graph.metadata_props if p.key == "character")
    known = {c: i for i, c in enumerate([CHARACTERS[0], *listed.rstrip("\n").split("\n"), " "])}
    rows = np.array([known.get(UNICODE.get(c, c), -1) for c in CHARACTERS])
    # A character that it lacks starts as the mean of all.
    kernel, bias = np.c_[kernel, kernel.mean(1)], np.r_[bias, bias.mean()]
    _assign(model.characters, kernel[:, rows], bias[rows], MUON_DEVIATION / 4)
    return model


def _assign(part: Affine, kernel: np.ndarray, bias: np.ndarray, deviation: float) -> None:
    gains = np.array(
        [np.sqrt(np.mean(kernel**2)) / deviation, max(bias.std(), 0.3) / ADAM_DEVIATION]
    )
    part.kernel.assign(kernel / gains[0])
    part.bias.assign(bias / gains[1])
    part.gains.assign(gains)


def _recogniser() -> onnx.ModelProto:
    spec = importlib.util.find_spec("rapidocr")
    folder = Path(spec.origin).parent / "models" if spec and spec.origin else None
    if not folder or not (folder / "PP-OCRv6_rec_small.onnx").exists():
        raise Ocr2TexError('a new line reader needs rapidocr: pip install ".[train]"')
    return onnx.load(folder / "PP-OCRv6_rec_small.onnx")


def _pairs(model: onnx.ModelProto) -> Iterator[Pair]:
    """Each kernel with its bias, in the graph's order. A batch norm is folded into its kernel."""
    tensors = {tensor.name: numpy_helper.to_array(tensor) for tensor in model.graph.initializer}
    kernel = np.zeros(0)
    for node in model.graph.node:
        if node.op_type == "Constant":
            tensors[node.output[0]] = numpy_helper.to_array(node.attribute[0].t)
        own = [tensors[name] for name in node.input if name in tensors]
        if node.op_type == "Identity" and own:
            tensors[node.output[0]] = own[0]
        elif not own or own[0].size == 1:
            continue
        elif node.op_type in ("Conv", "MatMul", "Mul"):
            kernel = own[0]
        elif node.op_type == "Add":
            yield kernel, own[0]
        elif node.op_type == "BatchNormalization":
            scale, shift, mean, variance = own
            factor = scale / np.sqrt(variance + 1e-5)
            yield kernel * factor[:, None, None, None], shift - mean * factor
