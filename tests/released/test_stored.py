"""What release 0.1 stored opens whole."""

import json
import os
import shutil
from pathlib import Path

import pytest

from ocr2tex import Ocr2TexError, Recognizer, Result
from ocr2tex.cli import journal
from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.modes.choice import MODES
from tests import pen

HERE = Path(__file__).parent
RECORDS = [json.loads(line) for line in (HERE / "results.jsonl").read_text().splitlines()]
BATCH = ("0.png", "1.png", "2.png", "-o", "all.jsonl", "--beam-width", 3, "--blur", "median")


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["source"])
def test_a_stored_result_loses_nothing(record):
    opened = Result.from_dict(record).to_dict()
    assert opened == {name: record.get(name, []) for name in opened}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("folder", ["model", "finetuned"])
def test_a_stored_model_folder_reads_in_every_mode(folder, mode):
    recognizer = Recognizer(model=HERE / folder)
    found = [recognizer.recognize(e.path, mode=mode).latex for e in read_labelled(HERE / "images")]
    assert found == [record["latex"] for record in RECORDS]


@pytest.mark.parametrize(
    ("kind", "mode"), [("seq2seq", "seq2seq"), ("layout", "layout"), ("symbol_cnn", "layout")]
)
def test_a_folder_of_one_network_works_beside_the_shipped_ones(kind, mode, tmp_path):
    shutil.copytree(HERE / "model" / kind, tmp_path / kind)
    assert Recognizer(model=tmp_path).recognize(pen.drawing("2 + 3"), mode=mode).latex == "2 + 3"


@pytest.mark.parametrize("mode", MODES)
def test_a_stored_model_folder_reads_a_line_with_words(mode):
    found = Recognizer(model=HERE / "model").recognize(
        pen.printed("Suppose that $2 + 3 = 5$"), mode=mode
    )
    assert found.symbols[0].label == r"\text{Suppose that}"


def test_a_stored_model_can_be_fine_tuned_further(cli, tmp_path):
    assert (
        cli(
            "finetune",
            HERE / "images",
            "--model",
            HERE / "finetuned",
            "--out",
            tmp_path,
            "--steps",
            2,
        )[0]
        == 0
    )
    found = Recognizer(model=tmp_path).recognize(HERE / "images" / "0.png", mode="seq2seq")
    assert found.latex == RECORDS[0]["latex"]


def test_a_folder_with_classes_of_a_later_release_is_refused(tmp_path):
    manifest = shutil.copytree(HERE / "model" / "layout", tmp_path / "layout") / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"\\\\hbar"', '"\\\\future"'))
    with pytest.raises(Ocr2TexError, match="future; it needs a newer ocr2tex"):
        Recognizer(model=tmp_path)


def test_evaluate_gives_the_stored_fields(cli):
    stored = json.loads((HERE / "evaluate.json").read_text())
    now = json.loads(cli("evaluate", HERE / "images", "--json", "--model", HERE / "model")[1])
    for report in (stored, now):
        del report["systems"][0]["median_ms"]
    assert now == stored


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    shutil.copytree(HERE / "images", tmp_path, dirs_exist_ok=True)
    shutil.copy(HERE / "all.jsonl.progress", tmp_path)
    for path in tmp_path.glob("*.png"):
        os.utime(path, (1e9, 1e9))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_an_interrupted_batch_resumes(interrupted, cli):
    _, *done = (interrupted / "all.jsonl.progress").read_text().splitlines()
    assert cli(*BATCH)[0] == 0
    records = [json.loads(line) for line in (interrupted / "all.jsonl").read_text().splitlines()]
    assert records[:2] == [json.loads(line)[2][0] for line in done]
    assert records[2]["latex"] == RECORDS[2]["latex"]


def test_an_interrupted_batch_is_not_resumed_with_other_options(interrupted, cli):
    assert "other options" in cli(*BATCH[:-2])[2]


def test_a_new_header_names_no_option_that_is_at_its_default(interrupted, cli, monkeypatch):
    (progress := interrupted / "all.jsonl.progress").unlink()
    monkeypatch.setattr(journal.Journal, "records", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli(*BATCH)
    header = json.loads(progress.read_text().splitlines()[0])
    assert header == {"format_version": 2, "options": {"beam_width": 3, "blur": "median"}}
