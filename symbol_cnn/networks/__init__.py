"""What all networks share: the folder format, the training loop, and export to ONNX."""

from symbol_cnn.networks.environment import disable_telemetry

# Every module that imports onnxruntime is in this package, or imports it first.
disable_telemetry()
