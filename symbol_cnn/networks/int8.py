"""Builds a convolutional graph that stays in bytes from its first layer to its last.

onnxruntime's own quantiser gives each tensor one scale. Here each channel has its own, which is
folded into the kernels before and after it, so that quiet channels keep their precision.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import onnx
import tensorflow as tf
from onnx import helper, numpy_helper

from symbol_cnn.networks.layers import GATE_SLOPE, quick_gelu
from symbol_cnn.networks.rounding import rounded

#: Larger weights overflow on processors without VNNI. Depthwise kernels are multiplied more widely.
LARGEST_WEIGHT, LARGEST_DEPTHWISE = 63, 127
#: A channel's range is this much wider than the samples need, and at least the second share of the
#: median channel's, as the samples may have left it quiet.
HEADROOM, QUIETEST = 1.1, 0.3
#: Where all channels share a range, this share of the samples' values lies beyond each end.
CLIPPED = 1e-5
#: This share of a channel's values may lie beyond its reach. Finer steps for the rest gain more.
RARE = 3e-4
#: So many places of the samples tell a channel's range, and how channels vary together.
PLACES = 20_000
#: The byte for zero in a tensor that has both signs.
MIDDLE = 128
#: The domain of onnxruntime's own operations.
MICROSOFT = "com.microsoft"


class Layer(NamedTuple):
    """The ``kernel`` is a matrix or (h, w, in, out), and depthwise if ``out`` is one."""

    kernel: np.ndarray
    bias: np.ndarray
    strides: tuple[int, int] = (1, 1)

    @property
    def window(self) -> np.ndarray:
        return self.kernel if self.kernel.ndim == 4 else self.kernel[None, None]

    @property
    def pads(self) -> np.ndarray:
        """Before and after, on each axis. An even kernel has more after."""
        sides = self.window.shape[:2]
        return np.array([((side - 1) // 2, side // 2) for side in sides])


@dataclass(frozen=True)
class Bytes:
    """The exact ``values`` (b, h, w, c) of a tensor for the samples. In the graph it has that
    ``name``, and each byte stands for ``(byte - zero) * steps``."""

    values: np.ndarray
    steps: np.ndarray
    zero: int
    name: str = ""


class Int8Graph:
    """Each method adds a layer, and takes its ranges from the ``samples`` of the input ``name``.

    Those are bytes (b, h, w), each of which stands for ``(byte - MIDDLE) * step``.
    """

    def __init__(self, name: str, samples: np.ndarray, step: float) -> None:
        self._nodes, self._constants = list[onnx.NodeProto](), list[onnx.TensorProto]()
        self._input = helper.make_tensor_value_info(name, onnx.TensorProto.UINT8, (1, None, None))
        values = (samples[..., None].astype(np.float32) - MIDDLE) * np.float32(step)
        named = self._add("Unsqueeze", name, np.array([3]), domain="")
        self.pictures = Bytes(values, np.array([step]), MIDDLE, named)

    def linear(self, x: Bytes, layer: Layer, summed: np.ndarray | None = None) -> Bytes:
        """If the result is a residual, ``summed`` has the values of that sum."""
        values = _convolution(x.values, layer)
        reaches = [_reach(own) for own in (values, summed) if own is not None]
        shape = np.max([reach / np.median(reach) for reach in reaches], 0)
        return self._convolve(x, layer, _in_proportion(values, shape))

    def widened(self, x: Bytes, summed: np.ndarray | None) -> Bytes:
        """The same values, in steps that suit a residual whose sum has those."""
        ones = np.ones(len(x.steps), np.float32)
        return self.linear(x, Layer(ones.reshape(1, 1, -1, 1), 0 * ones), summed)

    def relu(self, x: Bytes, layer: Layer) -> Bytes:
        values = _convolution(x.values, layer).clip(0)
        return self._convolve(x, layer, Bytes(values, _reach(values) / 255, 0))

    def gelu(self, x: Bytes, layer: Layer) -> Bytes:
        """``quick_gelu``. Its gate is one table for all channels, so they share a range."""
        x = self._convolve(x, layer, _in_one_range(_convolution(x.values, layer)))
        y, steep = _in_one_range(quick_gelu(x.values).numpy()), GATE_SLOPE * x.steps[0]
        gate = self._add("QLinearSigmoid", x.name, *_scale(steep, x.zero), *_GATE)
        operands = x.name, *_scale(x.steps[0], x.zero), gate, *_GATE
        return replace(y, name=self._add("QLinearMul", *operands, *_scale(y.steps[0], y.zero)))

    def weighed(self, x: Bytes, squeeze: Layer, excite: Layer) -> Bytes:
        """Each channel times a hard sigmoid of two layers on the means of all."""
        mean = _in_proportion(x.values.mean((1, 2), keepdims=True), x.steps, HEADROOM**4)
        scales = *_beside(x, x)[1:], *_beside(mean, x)[1:]
        name = self._add("QLinearGlobalAveragePool", x.name, *scales, channels_last=1)
        hidden = self.relu(replace(mean, name=name), squeeze)
        layer = excite._replace(bias=excite.bias + 3)
        gates = _convolution(hidden.values, layer).clip(0, 6)
        # A gate's range follows how far its channel is let through, and so do the result's steps.
        opening = _reach(gates, HEADROOM**4).clip(max=6)
        gate = self._convolve(hidden, layer, Bytes(gates, opening / 255, 0))
        opened = replace(x, steps=x.steps * opening / 6)
        y = _in_proportion(x.values * gates / 6, opened.steps)
        operands = *_beside(x, x), gate.name, *_GATE
        return replace(y, name=self._add("QLinearMul", *operands, *_beside(y, opened)[1:]))

    def plus(self, x: Bytes, hidden: Bytes, layer: Layer) -> Bytes:
        """``x`` and a linear layer on ``hidden``."""
        term = _in_proportion(_convolution(hidden.values, layer), x.steps)
        y = _in_proportion(x.values + term.values, x.steps)
        operands = *_beside(x, x), *_beside(self._convolve(hidden, layer, term), x)
        return replace(y, name=self._add("QLinearAdd", *operands, *_beside(y, x)[1:]))

    def pooled_beside(self, x: Bytes, other: Bytes) -> Bytes:
        """The largest of each 2x2 pixels of ``x``, and then the channels of ``other``."""
        pooled = self._add("NhwcMaxPool", x.name, kernel_shape=(2, 2), pads=(0, 0, 1, 1))
        values = np.concatenate([tf.nn.max_pool2d(x.values, 2, 1, "SAME"), other.values], -1)
        name = self._add("Concat", pooled, other.name, axis=3, domain="")
        return Bytes(values, np.r_[x.steps, other.steps], x.zero, name)

    def feed(self, x: Bytes, model: onnx.ModelProto) -> None:
        """Put this graph before ``model``, so that ``x`` in floats is what was that one's input."""
        floats = self._add("DequantizeLinear", x.name, *_scale(1, x.zero), domain="")
        self._add("Mul", floats, x.steps.astype(np.float32), domain="")
        self._nodes[-1].output[0] = model.graph.input[0].name
        nodes = [*self._nodes, *model.graph.node]
        del model.graph.node[:]
        model.graph.node.extend(nodes)
        model.graph.initializer.extend(self._constants)
        model.graph.input[0].CopyFrom(self._input)
        if all(known.domain != MICROSOFT for known in model.opset_import):
            model.opset_import.append(helper.make_opsetid(MICROSOFT, 1))

    def _convolve(self, x: Bytes, layer: Layer, y: Bytes) -> Bytes:
        kernel, depthwise = layer.window, layer.kernel.shape[-1] == 1
        kernel = (kernel * x.steps[:, None]).transpose((2, 3, 0, 1) if depthwise else (3, 2, 0, 1))
        largest = LARGEST_DEPTHWISE if depthwise else LARGEST_WEIGHT
        # No bias may overflow its 32 bits, though a kernel has died.
        units = np.maximum(abs(kernel).max((1, 2, 3)) / largest, abs(layer.bias) / 2**24 + 1e-20)
        exact, bias = kernel / units[:, None, None, None], layer.bias / units
        weights = np.rint(exact)
        if not depthwise:
            flat, seen = exact.reshape(len(exact), -1), _windows(x, layer)
            weights = rounded(flat, seen, largest)
            bias -= (weights - flat) @ seen.mean(0)  # What rounding adds on average.
            weights = weights.reshape(exact.shape)
        scales = (units / y.steps).astype(np.float32), np.zeros(len(units), np.int8)
        name = self._add(
            "QLinearConv", x.name, *_scale(1, x.zero), weights.astype(np.int8), *scales,
            *_scale(1, y.zero), np.rint(bias).astype(np.int32), channels_last=1,
            strides=layer.strides, pads=layer.pads.T.ravel().tolist(),
            group=len(kernel) if depthwise else 1,
        )  # fmt: skip
        return replace(y, name=name)

    def _add(self, operation: str, *operands: Any, domain: str = MICROSOFT, **settings: Any) -> str:
        """An operand is a tensor's name or a constant. Returns the name of the result."""
        name, names = f"int8/{len(self._nodes)}", list[str]()
        for operand in operands:
            names.append(operand if isinstance(operand, str) else f"{name}/{len(names)}")
            if not isinstance(operand, str):
                self._constants.append(numpy_helper.from_array(np.asarray(operand), names[-1]))
        node = helper.make_node(operation, names, [name], name, domain=domain, **settings)
        self._nodes.append(node)
        return name


def _scale(step: float, zero: int) -> tuple[np.float32, np.uint8]:
    return np.float32(step), np.uint8(zero)


_GATE = _scale(1 / 255, 0)


def _beside(x: Bytes, other: Bytes) -> tuple[Any, ...]:
    """As an operand, among tensors whose steps are in proportion to those of ``other``."""
    return x.name, *_scale(x.steps[0] / other.steps[0], x.zero)


def _reach(values: np.ndarray, headroom: float = HEADROOM) -> np.ndarray:
    reach = np.quantile(abs(values[_some_places(values)]), 1 - RARE, axis=0)
    return headroom * np.maximum(reach, QUIETEST * np.median(reach) + 1e-3 * reach.max() + 1e-9)


def _in_proportion(values: np.ndarray, shape: np.ndarray, headroom: float = HEADROOM) -> Bytes:
    return Bytes(values, shape * (_reach(values, headroom) / shape).max() / (MIDDLE - 1), MIDDLE)


def _in_one_range(values: np.ndarray) -> Bytes:
    low, high = np.quantile(np.r_[values.ravel()[::7], -1e-3, 1e-3], (CLIPPED, 1 - CLIPPED))
    step = HEADROOM * (max(high, 0) - min(low, 0)) / 255
    return Bytes(values, np.full(values.shape[-1], step), round(-HEADROOM * min(low, 0) / step))


def _windows(x: Bytes, layer: Layer) -> np.ndarray:
    """Some of what the kernel sees, in steps: (n, channels x height x width)."""
    values = np.pad(x.values / x.steps.astype(np.float32), ((0, 0), *layer.pads, (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(values, layer.window.shape[:2], (1, 2))
    return windows[_some_places(windows)].reshape(-1, math.prod(windows.shape[3:]))


def _some_places(values: np.ndarray) -> tuple[np.ndarray, ...]:
    places = np.random.default_rng(0).permutation(math.prod(values.shape[:3]))
    return np.unravel_index(places[:PLACES], values.shape[:3])


def _convolution(x: np.ndarray, layer: Layer) -> np.ndarray:
    convolve = tf.nn.depthwise_conv2d if layer.kernel.shape[-1] == 1 else tf.nn.conv2d
    x, (down, across) = np.pad(x, ((0, 0), *layer.pads, (0, 0))), layer.strides
    return convolve(x, layer.window, (1,) * 4, "VALID").numpy()[:, ::down, ::across] + layer.bias
