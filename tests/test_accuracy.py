"""Floors on real pictures, a few points under the figures in the docs."""

import pytest

from benchmarks.bench import Bench
from benchmarks.pages import line_scores, pages, real_lines, structure
from benchmarks.references import BEAM_OF_D, KEPT_D
from benchmarks.stability import invariance
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import predict, rightness
from ocr2tex.evaluation.labelled import read_labelled


def exact_match(folder, every, settings):
    examples = read_labelled(folder)[::every]
    found = predict(settings, [example.path for example in examples])
    assert [prediction.error for prediction in found if prediction.error] == []
    return sum(rightness([e.latex for e in examples], found)) / len(examples)


@pytest.mark.parametrize(
    ("name", "every", "mode", "floor"),
    [
        ("crohme2014", 2, "layout", 0.71),
        ("crohme2014", 4, "seq2seq", 0.67),
        ("crohme2014", 4, "combined", 0.72),
        ("photos", 1, "layout", 0.88),
        ("photos", 1, "seq2seq", 0.84),
        ("school", 2, "layout", 0.44),
        ("university", 1, "layout", 0.55),
        ("print", 1, "layout", 0.77),
        ("print", 1, "seq2seq", 0.665),
    ],
)
def test_exact_match(data, name, every, mode, floor):
    assert exact_match(data / "eval" / name, every, Settings(mode)) >= floor


@pytest.mark.parametrize(("members", "floor"), [(KEPT_D[:1], 0.46), (KEPT_D, 0.48)])
def test_the_kept_system_d(data, members, floor):
    assert members
    settings = Settings("seq2seq", members, beam_width=BEAM_OF_D)
    assert exact_match(data / "eval" / "crohme2014", 8, settings) >= floor


def test_real_lines(data, tmp_path):
    scores = line_scores(real_lines(Bench(data, tmp_path, tmp_path))[::4], "layout")
    assert scores["exact"] > 0.455 and scores["token_error"] < 0.08 and scores["words"] > 0.855


def test_boards_and_notes(data, tmp_path):
    boards, notes = next(pages(Bench(data, tmp_path, tmp_path)))["rows"]
    assert boards["exact"] > 0.73 and boards["token_error"] < 0.05
    assert notes["words"] > 0.895 and notes["token_error"] < 0.08


def test_documents(data, tmp_path):
    whole = next(structure(Bench(data, tmp_path, tmp_path)))["rows"][-1]
    assert whole["blocks"] > 0.835 and whole["token_error"] < 0.02


def test_photos_stay_right_when_they_are_changed(data, tmp_path):
    rows = next(invariance(Bench(data, tmp_path, tmp_path)))["rows"]
    assert len(rows) == 7
    turned = {"quarter turn": 0.86, "half turn": 0.79}  # Short formulas can read well upside down.
    assert [row["change"] for row in rows if row["exact"] < turned.get(row["change"], 0.89)] == []
