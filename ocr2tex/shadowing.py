"""Explains a failed import, when a user's own file has the name of one of our packages."""

from __future__ import annotations

import importlib.util
from pathlib import Path


def check_not_shadowed() -> None:
    """Finding a module does not run it, so the user's file is left alone."""
    for name in ("symbol_cnn", "seq2seq"):
        spec = importlib.util.find_spec(name)
        places = list(spec.submodule_search_locations or ()) if spec else []
        if spec and not any(
            (Path(place) / "weights" / "manifest.json").exists() for place in places
        ):
            raise ImportError(
                f"ocr2tex needs its own package {name}, but Python finds "
                f"{spec.origin or places[0]} first. Rename that, or run from another folder.",
                name=name,
            )


check_not_shadowed()
