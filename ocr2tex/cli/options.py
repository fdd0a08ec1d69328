"""The options that every command which recognises shares."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ocr2tex.batch import Settings
from ocr2tex.ink.options import BLURS, MAX_KERNEL, THRESHOLDS, InkOptions
from ocr2tex.layout.alphabets import ALPHABETS
from ocr2tex.modes.choice import MAX_BEAM_WIDTH, MODES

PATH = click.Path(path_type=Path)
_SIZE: dict[str, Any] = {"type": click.IntRange(1, MAX_KERNEL), "metavar": "PIXELS"}
_OPTIONS = (
    click.option("--mode", type=click.Choice(MODES), default="layout", show_default=True),
    click.option(
        "--model", type=PATH, multiple=True, help="A model folder. Repeat for an ensemble."
    ),
    click.option("--alphabet", help=f"{', '.join(ALPHABETS)}, or symbols with spaces between."),
    click.option(
        "--beam-width", type=click.IntRange(1, MAX_BEAM_WIDTH), default=5, help="For seq2seq."
    ),
    click.option(
        "--pdf-text/--no-pdf-text", default=True, help="Use a PDF's own text, or only its picture."
    ),
    click.option("--blur", type=click.Choice(BLURS), default=BLURS[0]),
    click.option("--threshold", type=click.Choice(THRESHOLDS), default=THRESHOLDS[0]),
    *(
        click.option(f"--{step}-size", **_SIZE, help="Default: sized from the ink.")
        for step in ("blur", "threshold", "dilation")
    ),
)


def recognition_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options, and hand them to the command as ``settings``."""

    @functools.wraps(command)
    def with_settings(
        mode: str, model: tuple[Path, ...], alphabet: str | None, beam_width: int, **options: Any
    ) -> Any:
        ink = InkOptions(**{name: options.pop(name) for name in InkOptions.__dataclass_fields__})
        symbols = (
            alphabet if alphabet is None or alphabet in ALPHABETS else frozenset(alphabet.split())
        )
        if alphabet and alphabet.isalpha() and len(alphabet) > 3:
            symbols = alphabet  # A misspelled preset must not pass for a list of letters.
        folders = tuple(folder.absolute() for folder in model)
        settings = Settings(mode, folders, symbols, ink, beam_width, options.pop("pdf_text"))
        return command(settings=settings, **options)

    for option in reversed(_OPTIONS):
        with_settings = option(with_settings)
    return with_settings
