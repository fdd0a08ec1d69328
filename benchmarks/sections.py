"""The sections of the report, in order, and what each needs beyond the bench extra."""

from __future__ import annotations

import importlib
import importlib.util
from collections.abc import Callable, Iterator

from benchmarks.bench import Bench, Table

#: What to install for each module that a section may need.
_PROVIDED_BY = {
    "tensorflow": '".[train]"', "typst": '".[preview]"', "sympy": '".[solve]"',
    "uvicorn": '".[serve]"', "pypdfium2": '".[pdf]"', "httpx": "httpx",
}  # fmt: skip
#: Each section's module in this package, and then the modules that it needs.
SECTIONS = {
    "lines": "pages", "structure": "pages pypdfium2", "stability": "stability",
    "changed_lines": "stability", "fine_tuning": "adapting tensorflow",
    "accuracy": "accuracy", "pages": "pages", "pen_input": "accuracy", "invariance": "stability",
    "system_d": "references", "presets": "references", "classifier_a": "leakage tensorflow",
    "by_length": "accuracy",
    "calibration": "accuracy", "beams": "accuracy", "transfer": "transfer tensorflow",
    "breakdown": "errors", "contributions": "errors", "robustness": "simulated",
    "symbols": "symbols", "learning_curves": "symbols", "latency": "speed",
    "against_release": "speed typst pypdfium2", "stages": "speed", "scaling": "scaling",
    "two_cores": "cores typst pypdfium2",
    "documents": "scaling typst pypdfium2", "against_rapidocr": "pages",
    "validity": "usefulness typst", "solving": "usefulness sympy",
    "server": "load httpx uvicorn typst pypdfium2",
    "structures": "simulated", "new_classes": "symbols", "worst": "errors",
}  # fmt: skip


def load(name: str) -> Callable[[Bench], Iterator[Table]]:
    return getattr(importlib.import_module(f"benchmarks.{SECTIONS[name].split()[0]}"), name)


def missing(name: str) -> str | None:
    """The command that installs what the section lacks."""
    absent = [m for m in SECTIONS[name].split()[1:] if not importlib.util.find_spec(m)]
    return "pip install " + " ".join(_PROVIDED_BY[module] for module in absent) if absent else None
