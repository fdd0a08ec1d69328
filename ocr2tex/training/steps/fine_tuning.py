"""Trains the line reader further on a user's lines, and measures whether that helped.

Both modes and the words listen to the reader. It needs no boxes.
"""

from __future__ import annotations

import logging
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation.labelled import read_labelled, read_lines
from ocr2tex.evaluation.pages import score_notes
from ocr2tex.models import SHIPPED, Models
from ocr2tex.reader import network as reader
from ocr2tex.recognizer import Recognizer
from ocr2tex.training.samples.strips import Strip, photographed
from ocr2tex.training.samples.transcripts import rows_of_markdown
from ocr2tex.training.samples.word_counts import add_word_counts
from ocr2tex.training.steps.decoder_tuning import tune_decoder, usable
from ocr2tex.words.lexicon import WORD_COUNTS

logger = logging.getLogger(__name__)
LEARNING_RATE = 5e-4
#: No other writers' lines keep it from forgetting, so each weight then goes this share of the way
#: back. That costs the user's hand less than a lower rate does, and spares other hands more.
WAY_BACK = 0.67
#: Without a budget: so many steps for each line, which shows it about 25 times, within bounds.
STEPS_PER_LINE, FEWEST_STEPS, MOST_STEPS = 3, 40, 2000
#: One line in so many is held out, if there are at least the second.
HELD_OUT_EVERY, FEWEST_TO_HOLD = 6, 12
Labelled = tuple[Path, str]


@dataclass(frozen=True)
class Tuning:
    """The numbers of images, and the default mode's token error on those that were held out."""

    learned: int
    held_out: int
    before: float | None
    after: float | None


def fine_tune(
    labelled: Path,
    out: Path,
    *,
    model: Path | None = None,
    minutes: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    skip_bad: bool = False,
) -> Tuning:
    """Write a model folder to ``out``. Formulas with LaTeX labels tune the decoder as well."""
    if any((out / kind).exists() for kind in SHIPPED):
        raise Ocr2TexError(f"{out}: already holds a model; choose another folder")
    models, of_lines = Models(model), (labelled / "lines.tsv").exists()
    formulas = [] if of_lines else usable(read_labelled(labelled), skip_bad)
    lines = _present(read_lines(labelled), skip_bad) if of_lines else []
    lines += [(example.path, f"${example.latex}$") for example in formulas]
    held = lines[2::HELD_OUT_EVERY] if len(lines) >= FEWEST_TO_HOLD else []
    taught = [line for line in lines if line not in held]
    strips, learned = _strips(taught, models), 0
    if formulas:
        examples = [e for e in formulas if e.path not in dict(held)]
        learned = tune_decoder(examples, models, out, labelled.name, minutes, steps, seed)
    if strips:
        _tune_reader(strips, taught, models, out, minutes, steps, seed)
    elif not learned:
        raise Ocr2TexError(f"{labelled}: none of the images could be matched with its label")
    for kind, folder in models.folders.items():
        if folder != SHIPPED.get(kind) and not (out / kind).exists():
            shutil.copytree(folder, out / kind)
    before, after = (_token_error(held, own) if held else None for own in (model, out))
    return Tuning(max(learned, len(strips)), len(held), before, after)


def _present(lines: Sequence[Labelled], skip_bad: bool) -> list[Labelled]:
    missing = [path.name for path, _ in lines if not path.is_file()]
    if missing and not skip_bad:
        raise Ocr2TexError(f"no such image: {', '.join(missing[:9])}; leave out with --skip-bad")
    return [line for line in lines if line[0].name not in missing]


def _strips(lines: Sequence[Labelled], models: Models) -> list[Strip]:
    strips = []
    for path, text in tqdm(lines, desc="finding ink", unit="image"):
        if strip := photographed(path, rows_of_markdown(text), models.finder):
            strips.append(strip)
        else:
            logger.warning("%s: the line reader leaves it out: no ink, or rare notation", path.name)
    return strips


def _tune_reader(
    strips: Sequence[Strip],
    lines: Sequence[Labelled],
    models: Models,
    out: Path,
    minutes: float | None,
    steps: int | None,
    seed: int,
) -> None:
    from ocr2tex.training.steps.reader import load_reader, save_reader, train_reader
    from symbol_cnn.networks.fitting import Run, configure, has_bfloat16, take_back

    configure(seed=seed, bfloat16=has_bfloat16())
    if not minutes and not steps:
        steps = min(max(round(STEPS_PER_LINE * len(strips)), FEWEST_STEPS), MOST_STEPS)
    run = Run(out / "checkpoint", minutes or 0, steps, 1, seed, LEARNING_RATE, warm_up=10)
    network = load_reader(start := models.folders[reader.KIND])
    before = network.get_weights()
    curve = train_reader(network, {"lines": strips}, run)
    take_back(network, before, WAY_BACK)
    add_word_counts(start / WORD_COUNTS, out / reader.KIND / WORD_COUNTS, [t for _, t in lines])
    record = {"command": "ocr2tex finetune", "seed": seed, "images": len(strips), "curve": curve}
    save_reader(network, out / reader.KIND, strips, record)
    shutil.rmtree(run.folder)


def _token_error(lines: Sequence[Labelled], model: Path | None) -> float:
    recognizer = Recognizer(model=model)
    answers = [
        next(recognizer.recognize_pages(path, keep_going=True)).markdown for path, _ in lines
    ]
    return score_notes([text for _, text in lines], answers)[1]
