"""The errors that callers catch."""

from __future__ import annotations

import importlib
from types import ModuleType


class Ocr2TexError(Exception):
    """Something is wrong with an input, an option or a model folder. The message says what."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Ocr2TexError(
            f'{purpose} needs the {extra} extra: pip install ".[{extra}]"'
        ) from error
