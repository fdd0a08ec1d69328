"""``ocr2tex finetune``: adapt the models to one's own hand."""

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
    """Learn a hand from images and their labels. No boxes are needed.

    LABELLED is a folder with lines.tsv (file name, Markdown), as the web page exports it. Or it has
    labels.tsv or labels.csv (file name, LaTeX), is such a list itself, or has labelled InkML files.
    """
    quiet_tensorflow()
    tuning = import_extra("ocr2tex.training.steps.fine_tuning", "train", "Fine-tuning")
    done = tuning.fine_tune(labelled, out, **options)
    click.echo(f"Learned from {done.learned} images. Use it with: --model {out}")
    if not done.held_out:
        click.echo(f"It is not measured: that takes at least {tuning.FEWEST_TO_HOLD} images.")
        return
    figures = f"{done.before:.1%} before, {done.after:.1%} after"
    click.echo(f"Token error on {done.held_out} images that were held out: {figures}.")
    if done.after >= done.before:
        click.echo("It did not help on those. Keep the model that you had, or add more lines.")
