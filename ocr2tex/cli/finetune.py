"""``ocr2tex finetune``: adapt the seq2seq mode to one's own images."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ocr2tex.cli.options import PATH
from ocr2tex.errors import import_extra
from symbol_cnn.networks.environment import quiet_tensorflow


@click.command()
@click.argument("labelled", type=PATH)
@click.option("--out", type=PATH, required=True, help="The model folder to write.")
@click.option(
    "--model", type=PATH, help="The model folder to start from. Default: the shipped one."
)
@click.option("--minutes", type=click.FloatRange(0, min_open=True), help="A time budget.")
@click.option(
    "--steps", type=click.IntRange(1), help="A budget in steps. Default: by the data's size."
)
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, show_default=True)
@click.option("--skip-bad", is_flag=True, help="Leave out lines with unknown tokens or no image.")
def finetune(labelled: Path, out: Path, **options: Any) -> None:
    """Train the decoder further on images and their LaTeX. No boxes are needed.

    LABELLED is a folder with labels.tsv or labels.csv (file name, LaTeX), such a list itself, or a
    folder of labelled InkML files.
    """
    quiet_tensorflow()
    tuning = import_extra("ocr2tex.training.steps.fine_tuning", "train", "Fine-tuning")
    count = tuning.fine_tune(labelled, out, **options)
    click.echo(f"Learned from {count} images. Use it with: --mode seq2seq --model {out}")
