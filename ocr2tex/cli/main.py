"""The ``ocr2tex`` command: reads images, unless its first word names another command."""

from __future__ import annotations

import importlib
import io
import sys
from collections.abc import Sequence

import click

from ocr2tex.errors import Ocr2TexError

COMMANDS = ("evaluate", "finetune", "serve", "train")
FAILED, INTERRUPTED = 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else "read"
    command = getattr(importlib.import_module(f"ocr2tex.cli.{name}"), name)
    if isinstance(sys.stdout, io.TextIOWrapper):  # MathML and file names are not ASCII.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        program = "ocr2tex" if name == "read" else f"ocr2tex {name}"
        return command.main(words, program, standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        click.echo("ocr2tex: interrupted", err=True)
        return INTERRUPTED
    except Ocr2TexError as error:
        click.echo(f"ocr2tex: {error}", err=True)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        click.echo(f"ocr2tex: {cause}", err=True)
    return FAILED
