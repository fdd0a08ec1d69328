"""``ocr2tex evaluate``: score on a labelled folder."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

import click

from ocr2tex.batch import Settings
from ocr2tex.cli.options import PATH, recognition_options
from ocr2tex.errors import import_extra
from ocr2tex.evaluation.comparison import compare, predict, read_predictions, rightness
from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.evaluation.tables import side_by_side
from ocr2tex.markup.plain_text import one_line
from ocr2tex.modes.choice import MODES

FORMAT_VERSION = 1


@click.command()
@click.argument("labelled", type=PATH)
@click.option("--also", type=click.Choice(MODES), multiple=True, help="Score this mode as well.")
@click.option(
    "--predictions", type=PATH, multiple=True, help="Another tool's list of name and LaTeX."
)
@click.option("--errors", is_flag=True, help="Print each wrong answer of the first system.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@click.option("--jobs", "-j", type=click.IntRange(1), default=1, show_default=True)
@recognition_options
def evaluate(
    labelled: Path,
    also: tuple[str, ...],
    predictions: tuple[Path, ...],
    errors: bool,
    as_json: bool,
    jobs: int,
    settings: Settings,
) -> None:
    """Score recognition on labelled data. An image that fails counts as wrong.

    LABELLED is a folder with labels.tsv or labels.csv (file name, LaTeX), such a list itself, or a
    folder of labelled InkML files.
    """
    for module in ("nltk", "rapidfuzz"):
        import_extra(module, "bench", "Scoring")
    examples = read_labelled(labelled)
    truths, paths = [e.latex for e in examples], [e.path for e in examples]
    others = {one_line(str(path)): read_predictions(path, examples) for path in predictions}
    modes = dict.fromkeys((settings.mode, *also))
    systems = {
        mode: predict(replace(settings, mode=mode), paths, jobs=jobs, title=mode) for mode in modes
    }
    first = systems[settings.mode]
    for example, prediction, right in zip(examples, first, rightness(truths, first), strict=True):
        if prediction.error:
            click.echo(one_line(f"{example.place}: {prediction.error}"), err=True)
        elif errors and not right:
            click.echo(
                "\t".join(map(one_line, (example.name, example.latex, prediction.latex))),
                err=as_json,
            )
    rows = compare(truths, systems | others)
    click.echo(
        json.dumps({"format_version": FORMAT_VERSION, "systems": rows})
        if as_json
        else side_by_side(rows)
    )
