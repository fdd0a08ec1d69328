"""From the name of a mode to its reader."""

from __future__ import annotations

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.modes.combined import CombinedReader
from ocr2tex.modes.layout import LayoutReader
from ocr2tex.modes.models import Models
from ocr2tex.modes.preset import PresetReader
from ocr2tex.modes.reader import Reader
from ocr2tex.modes.seq2seq import Seq2SeqReader

MODES = ("layout", "seq2seq", "combined")
MAX_BEAM_WIDTH = 100


def reader_for(
    mode: str, models: Models, allowed: np.ndarray, beam_width: int
) -> Reader | PresetReader:
    """A reference system takes the place of the whole pipeline, in any mode."""
    if mode not in MODES:
        raise Ocr2TexError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    if models.preset:
        return PresetReader(models.preset, allowed, beam_width)
    if mode == "layout":
        return LayoutReader(models.scorer, allowed)
    seq2seq = Seq2SeqReader(models.decoders, allowed, beam_width)
    if mode == "seq2seq":
        return seq2seq
    weights = models.decoders[0].folder.settings.get("combined_confidence")
    return CombinedReader(LayoutReader(models.scorer, allowed), seq2seq, weights)
