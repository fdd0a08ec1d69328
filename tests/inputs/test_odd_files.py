"""Files that are valid but unusual. Those in ``files/`` are drawn with ``tests/pen.py``."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from ocr2tex import Ocr2TexError, recognize
from ocr2tex.inputs.inkml import parse_inkml
from ocr2tex.inputs.trace_text import trace_points
from ocr2tex.inputs.traces import read_traces
from symbol_cnn import SymbolClassifier
from tests import pen

FILES = Path(__file__).parent / "files"
VIDEOS = ["vfr.mp4", "rate1000.webm"]
STILLS = sorted(
    {path.name for path in FILES.iterdir()} - {*VIDEOS, "locked.pdf", "glyph_round_corners.png"}
)


@pytest.mark.parametrize("name", STILLS)
def test_it_reads(name):
    assert recognize(FILES / name).latex == "2x + 3 = 7"


@pytest.mark.parametrize("name", VIDEOS)
def test_a_video_follows_its_time_stamps(name, cli):
    assert cli(FILES / name) == (0, "2x + 3 = 7\n", "")


def test_a_video_whose_name_is_not_utf8(cli, tmp_path):
    path = shutil.copy(FILES / VIDEOS[0], tmp_path / os.fsdecode(b"caf\xe9.mp4"))
    assert cli(path)[:2] == (0, "2x + 3 = 7\n")


def test_a_video_with_no_reading_says_so(cli):
    code, out, err = cli(FILES / VIDEOS[0], "--threshold", "mean", "--blur-size", 255)
    assert (code, out) == (1, "")
    assert "no writing held still" in err


def test_a_locked_pdf_asks_for_no_repair():
    with pytest.raises(Ocr2TexError, match="needs a password"):
        recognize(FILES / "locked.pdf")


def test_an_image_that_mentions_a_pdf_is_an_image():
    assert (
        recognize(pen.encoded(pen.drawing("2 + 3"), "JPEG", comment=b"%PDF-1.7")).latex == "2 + 3"
    )


def test_transparent_corners_are_no_ink():
    assert SymbolClassifier().classify(FILES / "glyph_round_corners.png")[0][0] == "7"


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("#A -#1F, 3-5, .5.5", [(10, -31), (3, -5), (0.5, 0.5)]),
        ("1 2, * 3, 4 *", [(1, 2), (1, 3), (4, 3)]),
        ("0 0, '2 '1, * *, \"1 \"0, * *", [(0, 0), (2, 1), (4, 2), (7, 3), (11, 4)]),
        ("1 2, ? ?, 3 4", [(1, 2), (3, 4)]),
    ],
)
def test_the_spellings_of_a_trace(text, points):
    np.testing.assert_allclose(trace_points(text, 0, 1), points)


def test_a_view_shows_a_defined_trace_once_and_a_group_hands_its_context_down():
    ink = b"""<ink><definitions><trace xml:id="t">1 2</trace><trace>9 9</trace>
    <context xml:id="c"><traceFormat><channel name="Y"/><channel name="X"/></traceFormat></context>
    <traceFormat><channel name="X"/><channel name="Y"/></traceFormat></definitions>
    <traceView traceDataRef="#t"/><traceView traceDataRef="#t"/>
    <traceGroup contextRef="#c"><trace>3 4</trace></traceGroup></ink>"""
    assert [points.tolist() for _, points in read_traces(parse_inkml(ink))] == [[[1, 2]], [[4, 3]]]
