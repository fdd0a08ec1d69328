"""From the name of a mode to what reads a line in it."""

from __future__ import annotations

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.models import Models
from ocr2tex.modes.combined import CombinedMode
from ocr2tex.modes.layout import LayoutMode
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.preset import PresetMode
from ocr2tex.modes.seq2seq import Seq2SeqMode

MODES = ("layout", "seq2seq", "combined")
BEAM_WIDTH, MAX_BEAM_WIDTH = 5, 100


def mode_named(
    mode: str, models: Models, allowed: np.ndarray, beam_width: int
) -> Mode | PresetMode:
    """A reference system takes the place of the whole pipeline, in any mode."""
    if mode not in MODES:
        raise Ocr2TexError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    if models.preset:
        return PresetMode(models.preset, allowed, beam_width)
    if mode == "layout":
        return LayoutMode(models.scorer, allowed)
    seq2seq = Seq2SeqMode(models.decoders, allowed, beam_width)
    if mode == "seq2seq":
        return seq2seq
    weights = models.decoders[0].folder.settings.get("combined_confidence")
    return CombinedMode(LayoutMode(models.scorer, allowed), seq2seq, weights)
