"""``ocr2tex train``: rebuild the models from the data."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ocr2tex.batch import available_cores
from ocr2tex.errors import import_extra
from seq2seq.presets.catalogue import OCR, PRESETS
from symbol_cnn.networks.environment import quiet_tensorflow

STEPS = (
    *"all scenes finder pages page strips reader crops symbols outlines readings".split(),
    *"layout lines harvest seq2seq calibrate".split(),
    *(f"preset-{name}" for name in (OCR, *PRESETS)),
)
#: The steps of release 0.2 that made the networks which recognition has since done without.
RETIRED_STEPS = ("glyphs", "referee", "options", "scout", "glances", "gate")
FOLDER = click.Path(file_okay=False, path_type=Path)
POSITIVE = click.FloatRange(0, min_open=True)
COUNT = click.IntRange(1)


@click.command()
@click.argument("step", type=click.Choice(STEPS + RETIRED_STEPS), metavar="STEP")
@click.option(
    "--data", type=click.Path(True, False, path_type=Path), required=True, help="The training data."
)
@click.option("--work", type=FOLDER, required=True, help="Where samples and checkpoints are kept.")
@click.option("--out", type=FOLDER, required=True, help="The model folder to write.")
@click.option("--minutes", type=POSITIVE, help="A network's time budget, over all resumptions.")
@click.option("--steps", type=COUNT, help="A budget in steps instead, which repeats exactly.")
@click.option(
    "--until",
    type=click.FloatRange(0, 1, min_open=True),
    default=1.0,
    help="Pause at this share of the budget.",
)
@click.option("--start", type=FOLDER, help='Train on from this model folder, or from "shipped".')
@click.option("--shards", type=COUNT, help="How many shards of samples there should be.")
@click.option("--shard-size", type=COUNT, help="Samples in a shard, for quick trials.")
@click.option("--width", type=POSITIVE, default=0.25, help="Of a preset; 1 is as published.")
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, show_default=True)
@click.option("--jobs", type=COUNT, default=available_cores(), help="Cores to use. Default: all.")
@click.option(
    "--bfloat16", is_flag=True, help="Twice as fast on processors with AMX or AVX512-BF16."
)
def train(step: str, **options: Any) -> None:
    """Rebuild the models from the data. Give the same command again to resume.

    STEP is "all", or one of scenes, finder, pages, page, strips, reader, crops, symbols,
    outlines, readings, layout, lines, harvest, seq2seq and calibrate, or a reference system:
    preset-a-ocr, preset-a, preset-b, preset-c or preset-d. docs/training.md explains each.
    """
    if step in RETIRED_STEPS:
        click.echo(f"ocr2tex train {step}: this step is no longer needed, and nothing was done")
        return
    quiet_tensorflow()
    recipes = import_extra("ocr2tex.training.recipes", "train", "Training")
    if (
        step in ("all", "finder", "page", "reader", "symbols", "layout", "seq2seq")
        or "preset" in step
    ):
        import_extra("symbol_cnn.networks.export", "train", "Training")
    recipes.run_step(step, recipes.Job(**options))
