"""Floors on real pictures, a few points under the figures in docs/benchmarks.md."""

import pytest

from benchmarks.bench import Bench
from benchmarks.pages import invariance, line_scores, pages, real_lines
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import predict, rightness
from ocr2tex.evaluation.labelled import read_labelled


@pytest.mark.parametrize(
    ("name", "every", "mode", "floor"),
    [
        ("crohme2014", 2, "layout", 0.68),
        ("crohme2014", 4, "seq2seq", 0.62),
        ("crohme2014", 4, "combined", 0.65),
        ("photos", 1, "layout", 0.87),
        ("photos", 1, "seq2seq", 0.7),
        ("school", 2, "layout", 0.38),
        ("university", 1, "layout", 0.48),
        ("print", 1, "layout", 0.7),
        ("print", 1, "seq2seq", 0.68),
    ],
)
def test_exact_match(data, name, every, mode, floor):
    examples = read_labelled(data / "eval" / name)[::every]
    found = predict(Settings(mode), [example.path for example in examples])
    assert [prediction.error for prediction in found if prediction.error] == []
    assert sum(rightness([e.latex for e in examples], found)) >= floor * len(examples)


def test_real_lines(data, tmp_path):
    scores = line_scores(real_lines(Bench(data, tmp_path, tmp_path))[::4], "layout")
    assert scores["exact"] > 0.35 and scores["token_error"] < 0.11 and scores["words"] > 0.78


def test_boards_and_notes(data, tmp_path):
    boards, notes = next(pages(Bench(data, tmp_path, tmp_path)))["rows"]
    assert boards["exact"] > 0.4 and boards["token_error"] < 0.11
    assert notes["words"] > 0.75 and notes["token_error"] < 0.16


def test_photos_stay_right_when_they_are_changed(data, tmp_path):
    rows = next(invariance(Bench(data, tmp_path, tmp_path)))["rows"]
    assert len(rows) == 7
    assert [row["change"] for row in rows if row["exact"] < 0.9] == []
