"""A compact CNN that names handwritten mathematical symbols."""

from symbol_cnn.classes import SYMBOLS
from symbol_cnn.classifier import SymbolClassifier
from symbol_cnn.networks.folder import ModelError

__all__ = ["SYMBOLS", "ModelError", "SymbolClassifier"]
