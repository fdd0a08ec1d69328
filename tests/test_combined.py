from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from ocr2tex import Alternative, Result
from ocr2tex.modes.combined import CombinedMode
from ocr2tex.modes.scored_line import ScoredLine


def reader(best, chance, other, other_chance):
    line = replace(
        Result.from_latex(best).lines[0],
        confidence=chance,
        alternatives=(Alternative(other, other_chance),),
    )
    return SimpleNamespace(read=lambda *_: [ScoredLine(line, np.zeros(1), [], 1.0)])


def test_the_answer_that_both_modes_find_likely_wins():
    combined = CombinedMode(reader("X", 0.5, "x", 0.45), reader("x", 0.4, "y", 0.3), None)
    (read,) = combined.read(None, None)
    assert (read.line.latex, read.line.symbols[0].label) == ("x", "x")
    assert read.line.confidence == pytest.approx((0.45 + 0.4) / 2)
    assert [other.latex for other in read.line.alternatives] == ["X", "y"]
