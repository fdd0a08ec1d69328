"""The environment variables that onnxruntime and TensorFlow read as they start."""

from __future__ import annotations

import os


def disable_telemetry() -> None:
    """Call before onnxruntime is imported. Processes that this one starts inherit it."""
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")


def quiet_tensorflow() -> None:
    """Call before TensorFlow is imported. oneDNN makes it 1.7 times as fast on some processors."""
    os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "1")
    # With its usual 1,024, the kernels for the line reader's many shapes are made again and again.
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "32768")
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "2")
