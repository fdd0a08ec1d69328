"""The steps of ``ocr2tex train``, and the order in which they rebuild the shipped models.

Every step keeps what it has finished, so an interrupted command can be given again.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ocr2tex.ink import finder
from ocr2tex.page import network as page
from ocr2tex.training.samples.sampling import SIZES
from ocr2tex.training.steps import networks, sampling
from ocr2tex.training.steps.job import Job

PRESET_MINUTES = 30
#: Each step of the full recipe, with its number of shards or its minutes. They suit ``--start``.
#: The line reader comes late, so that the readings have the mistakes of one that knows them less.
RECIPE: tuple[tuple[str, dict[str, Any]], ...] = (
    ("lines", {}),
    ("harvest", {}),
    ("crops", {"shards": 18}),
    ("symbols", {"minutes": 26}),
    ("readings", {"shards": 32}),
    ("outlines", {"shards": 10}),
    ("layout", {"minutes": 57}),
    ("seq2seq", {"minutes": 31}),
    ("strips", {}),
    ("reader", {"minutes": 85}),
    ("pages", {"shards": 8}),
    ("page", {"minutes": 12}),
    ("scenes", {"shards": 10}),
    ("finder", {"minutes": 26}),
    ("calibrate", {}),
)


def run_step(step: str, job: Job) -> None:
    """Run one step. A budget that ``job`` leaves open is the full recipe's."""
    if step.startswith("preset-"):
        from ocr2tex.training.steps.presets import train_reference

        timed = step != "preset-a-ocr" and not job.minutes
        job = replace(job, minutes=PRESET_MINUTES) if timed else job
        return train_reference(step.removeprefix("preset-"), job)
    job.check_work()
    if step == "all":
        done = job.work / "steps-done"
        for index, (name, budget) in enumerate(RECIPE):
            if not (done / f"{index}-{name}").exists():
                given = {
                    key: getattr(job, key) for key in ("shards", "minutes") if getattr(job, key)
                }
                run_step(name, replace(job, **budget | given))
                (done / f"{index}-{name}").mkdir(parents=True)
        return
    budget = {key: value for key, value in dict(RECIPE)[step].items() if getattr(job, key) is None}
    job = replace(job, **budget)
    steps: dict[str, Callable[[Job], None]] = {
        **{kind: partial(sampling.make_shards, kind) for kind in SIZES},
        **{kind: partial(networks.unet_step, kind) for kind in (finder.KIND, page.KIND)},
        "lines": sampling.make_page_lines,
        "harvest": sampling.make_harvest,
        "strips": sampling.make_strips,
        "reader": networks.reader_step,
        "symbols": networks.symbols_step,
        "layout": networks.layout_step,
        "seq2seq": networks.decoder_step,
        "calibrate": networks.calibration_step,
    }
    steps[step](job)
