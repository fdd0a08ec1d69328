"""What each release stored opens whole."""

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
RELEASES = ("0.1", "0.2")
STORED = [
    json.loads(line)
    for release in RELEASES
    for line in (HERE / release / "results.jsonl").read_text().splitlines()
]
RECORDS = STORED[:6]
OPTIONS = ("-o", "all.jsonl", "--beam-width", 3, "--blur", "median")
BATCHES = {"0.1": ("0.png", "1.png", "2.png"), "0.2": ("0.png", "pages.tif", "2.png")}


@pytest.mark.parametrize("record", STORED, ids=lambda record: record["source"])
def test_a_stored_result_loses_nothing(record):
    opened = Result.from_dict(record).to_dict()
    assert opened == {name: record.get(name, []) for name in opened}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("folder", ["0.1/model", "0.1/finetuned", "0.2/model"])
def test_a_stored_model_folder_reads_in_every_mode(folder, mode):
    recognizer = Recognizer(model=HERE / folder)
    found = [recognizer.recognize(e.path, mode=mode).latex for e in read_labelled(HERE / "images")]
    assert found == [record["latex"] for record in RECORDS]


@pytest.mark.parametrize(
    ("kind", "mode"), [("seq2seq", "seq2seq"), ("layout", "layout"), ("symbol_cnn", "layout")]
)
@pytest.mark.parametrize("release", RELEASES)
def test_a_folder_of_one_network_works_beside_the_shipped_ones(release, kind, mode, tmp_path):
    shutil.copytree(HERE / release / "model" / kind, tmp_path / kind)
    assert Recognizer(model=tmp_path).recognize(pen.drawing("2 + 3"), mode=mode).latex == "2 + 3"


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_model_folder_reads_a_line_with_words(release, mode):
    found = Recognizer(model=HERE / release / "model").recognize(
        pen.printed("Suppose that $2 + 3 = 5$"), mode=mode
    )
    assert found.symbols[0].label == r"\text{Suppose that}"


@pytest.mark.parametrize("kind", ["gate", "scout", "referee"])
def test_a_folder_of_a_retired_network_alone_still_opens_and_reads(kind, tmp_path):
    shutil.copytree(HERE / "0.2" / "model" / kind, tmp_path / kind)
    assert Recognizer(model=tmp_path).recognize(pen.drawing("2 + 3")).latex == "2 + 3"


def test_a_stored_model_can_be_fine_tuned_further(cli, tmp_path):
    assert (
        cli(
            "finetune",
            HERE / "images",
            "--model",
            HERE / "0.1" / "finetuned",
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
    manifest = shutil.copytree(HERE / "0.1/model/layout", tmp_path / "layout") / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"\\\\hbar"', '"\\\\future"'))
    with pytest.raises(Ocr2TexError, match="future; it needs a newer ocr2tex"):
        Recognizer(model=tmp_path)


@pytest.mark.parametrize("release", RELEASES)
def test_evaluate_gives_the_stored_fields(cli, release):
    stored = json.loads((HERE / release / "evaluate.json").read_text())
    model = HERE / release / "model"
    now = json.loads(cli("evaluate", HERE / "images", "--json", "--model", model)[1])
    for report in (stored, now):
        del report["systems"][0]["median_ms"]
    assert now == stored


@pytest.fixture(params=RELEASES)
def batch(request, tmp_path, monkeypatch):
    """The command of a release's interrupted batch, in a folder with its files."""
    shutil.copytree(HERE / "images", tmp_path, dirs_exist_ok=True)
    for path in (HERE / "0.2" / "pages.tif", HERE / request.param / "all.jsonl.progress"):
        shutil.copy(path, tmp_path)
    for path in tmp_path.iterdir():
        os.utime(path, (1e9, 1e9))
    monkeypatch.chdir(tmp_path)
    return *BATCHES[request.param], *OPTIONS


def test_an_interrupted_batch_resumes(batch, cli):
    _, *done = Path("all.jsonl.progress").read_text().splitlines()
    assert cli(*batch)[0] == 0
    *kept, new = (json.loads(line) for line in Path("all.jsonl").read_text().splitlines())
    assert kept == [record for line in done for record in json.loads(line)[2]]
    assert new["latex"] == RECORDS[2]["latex"]


def test_an_interrupted_batch_is_not_resumed_with_other_options(batch, cli):
    assert "other options" in cli(*batch[:-2])[2]


def test_a_new_header_names_no_option_that_is_at_its_default(batch, cli, monkeypatch):
    (progress := Path("all.jsonl.progress")).unlink()
    monkeypatch.setattr(journal.Journal, "records", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli(*batch)
    header = json.loads(progress.read_text().splitlines()[0])
    assert header == {"format_version": 3, "options": {"beam_width": 3, "blur": "median"}}
