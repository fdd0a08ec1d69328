"""Tiny real training runs, on a small cut of the real data."""

import json
import re
import tarfile
from pathlib import Path

import numpy as np
import pytest

from benchmarks import leakage, references
from benchmarks.bench import Bench
from ocr2tex import Ocr2TexError, Recognizer
from ocr2tex.models import SHIPPED
from ocr2tex.training.datasets.corpus import Corpus
from ocr2tex.training.samples.harvest import load_harvest
from ocr2tex.training.samples.shards import list_shards, load_shard
from tests import pen


@pytest.fixture(scope="module")
def small_data(data, tmp_path_factory):
    folder, seen = tmp_path_factory.mktemp("data"), set()
    for name, every in (
        ("crohme-inkml.tar.xz", 25),
        ("kaggle-symbols.tar.xz", 150),
        ("school-train.tar", 1),
    ):
        with tarfile.open(data / name) as archive:
            for number, member in enumerate(archive):
                content = archive.extractfile(member).read() if member.isfile() else b""
                labels = set(re.findall(rb'"truth">([^<$]{1,8})<', content))
                if content and (
                    number % every == 0 or (member.name[:5] == "train" and labels - seen)
                ):
                    (path := folder / name.split(".")[0] / member.name).parent.mkdir(
                        parents=True, exist_ok=True
                    )
                    path.write_bytes(content)
                    seen |= labels
    for name in ("hasy.npz", "emnist.npz"):
        with np.load(data / name) as stored:
            arrays = dict(stored)
        labels, rng = arrays["labels"], np.random.default_rng(0)
        kept = np.concatenate(
            [rng.choice(np.flatnonzero(labels == c), 6) for c in np.unique(labels)]
        )
        np.savez(folder / name, **{k: v if k == "classes" else v[kept] for k, v in arrays.items()})
    for name in ("glyphs/detexify", "words/iam-ondb-lines"):
        with tarfile.open(data / f"{name}.tar.xz") as archive:
            files = {m.name: archive.extractfile(m).read() for m in archive if m.isfile()}
        rows = files["labels.tsv"].decode().splitlines()[::60]
        (folder / name).mkdir(parents=True)
        (folder / name / "labels.tsv").write_text("\n".join(rows))
        for file in (row.split("\t")[0] for row in rows):
            (folder / name / file).write_bytes(files[file])
    with tarfile.open(data / "lines-train.tar") as archive:
        rows = archive.extractfile("lines.tsv").read().decode().splitlines()[::400]
        names = [row.split("\t")[0] for row in rows]
        archive.extractall(folder / "lines-train", map(archive.getmember, names), filter="data")
    (folder / "lines-train" / "lines.tsv").write_text("\n".join(rows))
    with tarfile.open(data / "pages-train.tar") as archive:
        pages = sorted(name for name in archive.getnames() if name != "sources.tsv")[:4]
        archive.extractall(folder / "pages-train", map(archive.getmember, pages), filter="data")
    (folder / "words" / "sentences.txt").symlink_to(data / "words" / "sentences.txt")
    (folder / "formulas").symlink_to(data / "formulas")
    return folder


@pytest.fixture
def train(cli, small_data, tmp_path):
    def run(step, *options, work="work", out="model"):
        folders = "--data", small_data, "--work", tmp_path / work, "--out", tmp_path / out
        code, _, err = cli("train", step, *folders, "--jobs", 1, *options)
        assert code == 0, err
        return tmp_path / out

    return run


def test_the_whole_recipe_writes_a_model_that_loads(train):
    # The decoder needs a reading with all its symbols. A CNN of ten steps gives one only by luck.
    train("readings", "--shards", 1, "--shard-size", 12, out="shipped")
    model = train("all", "--steps", 10, "--shards", 1, "--shard-size", 12)
    for kind in SHIPPED:
        manifest = json.loads((model / kind / "manifest.json").read_text())
        assert manifest["training"]["curve"][-1]["step"] == 10
        assert manifest["training"]["seed"] == 0
    for mode in ("layout", "seq2seq"):
        assert Recognizer(model=model).recognize(pen.drawing("2"), mode=mode).confidence < 0.5


def test_training_goes_on_from_a_released_model_with_fewer_classes(train):
    start = Path(__file__).parents[1] / "released" / "0.1" / "model"
    for step in ("outlines", "readings"):
        train(step, "--shards", 1, "--shard-size", 12)
    model = train("layout", "--steps", 2, "--start", start)
    assert Recognizer(model=model).recognize(pen.drawing("2 + 3")).latex == "2 + 3"
    training = json.loads((model / "layout" / "manifest.json").read_text())["training"]
    assert training["earlier"] == ["ocr2tex train layout --minutes 50 --jobs 1 --bfloat16"]


def test_samples_of_another_version_are_not_trained_on(cli, tmp_path):
    (tmp_path / "crops").mkdir()
    (tmp_path / "crops" / "shard-0000.npz").touch()
    assert (
        "another version"
        in cli("train", "symbols", "--data", tmp_path, "--work", tmp_path, "--out", tmp_path)[2]
    )


def test_samples_depend_on_the_seed_alone(train, tmp_path):
    made = []
    for number, seed in enumerate((1, 1, 2)):
        train("outlines", "--shards", 1, "--shard-size", 20, "--seed", seed)
        (path,) = list_shards(tmp_path / "work" / "outlines")
        made.append(load_shard(path.rename(tmp_path / f"{number}.npz"))["boxes"].tolist())
    assert made[0] == made[1] != made[2]


def test_real_pages_give_more_lines_unless_they_are_held_out(train, small_data, tmp_path):
    train("lines")
    corpus = Corpus(small_data, tmp_path / "work" / "cache")
    cut = [path.stem for path, _ in corpus.real_lines if path.parent == corpus.page_lines]
    ((page, _),) = corpus.real_pages()
    assert len(cut) >= 5
    assert {name.rpartition("-")[0] for name in cut} == {page.stem}
    assert page not in dict(corpus.real_pages(held_out=True))


def test_the_shipped_models_harvest_real_photos(train, tmp_path):
    train("harvest", "--shard-size", 20)
    photos = load_harvest(tmp_path / "work" / "harvest")
    assert len(photos) >= 12
    assert all(p.picture.owners.max() == len(p.formula.labels) for p in photos)
    train("crops", "--shards", 1, "--shard-size", 300)
    assert len(load_shard(list_shards(tmp_path / "work" / "crops")[0])["crops"]) >= 300


def test_system_a_trains_and_reads_with_the_same_commands(train, cli, labelled):
    ocr = train("preset-a-ocr", "--steps", 4, out="ocr")
    assert len(Recognizer(model=ocr).recognize(pen.drawing("2 + 3")).symbols) == 3
    seq2seq = train("preset-a", "--steps", 4, "--width", 0.05, out="seq2seq")
    assert cli(labelled / "0.png", "--mode", "seq2seq", "--model", seq2seq)[0] == 0
    for model in (ocr, seq2seq):
        assert Recognizer(model=model).recognize(np.full((60, 90), 255, np.uint8)).latex == ""
    for models in ([ocr, seq2seq], [seq2seq, ocr]):
        with pytest.raises(Ocr2TexError, match="no decoder to ensemble"):
            Recognizer(model=models)


def test_a_member_of_an_ensemble_branches_from_a_model_of_its_width(
    train, cli, small_data, tmp_path
):
    first = train("preset-d", "--steps", 1, "--width", 0.05, out="first")
    options = "--data", small_data, "--work", tmp_path, "--out", tmp_path / "second", "--steps", 1
    code, _, err = cli("train", "preset-d", *options, "--start", first, "--width", 0.1)
    assert code != 0
    assert "is no preset-d of --width 0.1" in err
    assert cli("train", "preset-d", *options, "--start", first, "--width", 0.05)[0] == 0
    training = json.loads((tmp_path / "second/preset/manifest.json").read_text())["training"]
    assert training["command"].endswith("--start MODEL")
    assert len(training["earlier"]) == 1


def test_a_trained_preset_stands_in_the_report(train, small_data, labelled, tmp_path):
    train("preset-a-ocr", "--steps", 4, out="models/preset-a-ocr")
    (data := tmp_path / "data" / "eval").mkdir(parents=True)
    for name in ("crohme2014", "crohme2016"):
        (data / name).symlink_to(labelled)
    for name in ("kaggle-symbols", "crohme-inkml"):
        (data.parent / name).symlink_to(small_data / name)
    bench = Bench(data.parent, tmp_path / "out", tmp_path / "models")

    systems, curves = (table["rows"] for table in references.presets(bench))
    assert [row["budget"] for row in systems] == ["0 min on 1 core, 4 steps"] + ["not run"] * 3
    assert systems[0]["parameters"] == 530_130
    assert {row["system"] for row in curves} == {"A: left-to-right OCR"}

    clean, leaky, published = next(leakage.classifier_a(bench))["rows"]
    assert clean["also_trained_on"] == 0
    assert leaky["also_trained_on"] > 0.95
    assert published["accuracy"] == 0.93


def test_missing_data_is_named(cli, tmp_path):
    code, _, err = cli("train", "crops", "--data", tmp_path, "--work", tmp_path, "--out", tmp_path)
    assert code == 1
    assert "crohme-inkml.tar.xz: missing" in err
