import csv
import io
import json
import sys

import cv2
import numpy as np
import pytest
import typst
from PIL import Image, ImageGrab

from ocr2tex import Result, __version__
from ocr2tex.cli.records import Task
from tests import pen

FORMULAS = ["2 + 3", "x^{2} = 4", r"\frac{3}{7}", "-5 + 8"]


def test_one_image_prints_its_latex_alone(cli, labelled):
    assert cli(labelled / "0.png") == (0, "2 + 3\n", "")


def test_the_bundled_example(cli):
    assert cli("--example") == (0, r"x = \frac{-b \pm \sqrt{b^{2} - 4ac}}{2a}" + "\n", "")


def test_a_bad_file_prints_one_line_and_fails(cli):
    assert cli("missing.png") == (1, "", "ocr2tex: missing.png: no such file\n")


def test_version_help_and_wrong_usage(cli):
    assert cli("--version")[:2] == (0, f"ocr2tex {__version__}\n")
    assert "Exit codes" in cli("--help")[1]
    assert cli("--format", "morse", "a.png")[0] == cli("--solve")[0] == 2


@pytest.mark.parametrize("pattern", ["", "*.png", "[0-3].png"])
def test_folders_and_patterns(cli, labelled, pattern):
    code, out, _ = cli(labelled / pattern)
    assert code == 0
    assert out.splitlines() == [f"{labelled / f'{n}.png'}\t{f}" for n, f in enumerate(FORMULAS)]


def test_one_bad_file_does_not_stop_a_batch(cli, labelled):
    (labelled / "1.png").write_bytes(b"junk")
    code, out, err = cli(labelled, "--format", "json", "--jobs", "2")
    records = [json.loads(line) for line in out.splitlines()]
    assert (code, len(err.splitlines())) == (1, 1)
    assert "not an image" in records.pop(1)["error"]
    assert [Result.from_dict(r).latex for r in records] == [FORMULAS[0], *FORMULAS[2:]]


def test_standard_input_and_the_clipboard(cli, labelled, monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO((labelled / "0.png").read_bytes()))
    )
    assert cli("-")[1] == "2 + 3\n"
    monkeypatch.setattr(ImageGrab, "grabclipboard", lambda: Image.fromarray(pen.drawing("4 + 5")))
    assert cli("--clipboard")[1] == "4 + 5\n"
    monkeypatch.setattr(ImageGrab, "grabclipboard", lambda: None)
    assert cli("--clipboard") == (1, "", "ocr2tex: clipboard: holds no image\n")


def test_each_pdf_page_is_printed(cli, tmp_path):
    first, second = (Image.fromarray(pen.drawing(latex)) for latex in FORMULAS[:2])
    first.save(tmp_path / "a.pdf", save_all=True, append_images=[second])
    assert cli(tmp_path / "a.pdf")[1].splitlines() == FORMULAS[:2]


def test_a_video_gives_each_stable_reading_once(cli, tmp_path):
    video = cv2.VideoWriter(
        str(tmp_path / "a.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 10, (320, 160)
    )
    for latex, count in (("2 + 3", 8), ("7", 1), ("4 + 5", 8), ("2 + 3", 8)):
        frame, writing = np.full((160, 320, 3), 255, np.uint8), pen.drawing(latex)
        frame[: len(writing), : writing.shape[1]] = writing[..., None]
        for _ in range(count):
            video.write(frame)
    video.release()
    assert cli(tmp_path / "a.avi")[:2] == (0, "2 + 3\n4 + 5\n")
    (tmp_path / "b.mp4").write_bytes(b"junk")
    assert "cannot be opened as video" in cli(tmp_path / "b.mp4")[2]


@pytest.mark.parametrize(
    ("kind", "part"),
    [
        ("mathml", "<mfrac>"),
        ("typst", "frac(3, 7)"),
        ("markdown", "$$\n\\frac"),
        ("tex", r"\end{document}"),
    ],
)
def test_formats(cli, labelled, kind, part):
    assert part in cli(labelled, "--format", kind)[1]


def test_csv_cells_stay_text(cli, labelled, tmp_path):
    assert cli(labelled, "--output", tmp_path / "out.csv")[:2] == (0, "")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["latex"] for row in csv.DictReader(file)] == [*FORMULAS[:3], "'-5 + 8"]


def test_solve_gives_the_latex_even_without_an_answer(cli, labelled):
    assert cli(labelled / "0.png", "--solve") == (0, "2 + 3\t5\n", "")
    (labelled / "zero.png").write_bytes(pen.encoded(pen.drawing(r"8 \div 0")))
    code, out, err = cli(labelled / "zero.png", "--solve")
    assert (code, out) == (3, "8 \\div 0\n")
    assert err.endswith("not solved: division by zero\n")


def test_an_interrupted_batch_resumes_with_nothing_lost_or_doubled(
    cli, labelled, tmp_path, monkeypatch
):
    output, read, work = tmp_path / "out.txt", [], Task.__call__

    def interrupting(task, page):
        read.append(page.item.name[-5:])
        if len(read) == 3:
            raise KeyboardInterrupt
        return work(task, page)

    monkeypatch.setattr(Task, "__call__", interrupting)
    assert cli(labelled, "-o", output)[0] == 130
    with open(f"{output}.progress", "ab") as journal:
        journal.write(b'["half a line')
    assert "other options" in cli(labelled, "-o", output, "--alphabet", "digits")[2]
    assert cli(labelled, "-o", output)[0] == 0
    assert read == ["0.png", "1.png", "2.png", "2.png", "3.png"]
    assert [line.split("\t")[1] for line in output.read_text().splitlines()] == FORMULAS
    assert sorted(path.name for path in tmp_path.iterdir()) == ["labelled", "out.txt"]


def test_pictures_go_to_a_file_or_a_folder_and_never_over_an_input(cli, labelled, tmp_path):
    assert (
        cli(labelled / "0.png", "--draw", tmp_path / "a.png", "--preview", tmp_path / "b.png")[0]
        == 0
    )
    assert cli(labelled, "--stages", tmp_path / "stages")[0] == 0
    assert len(list(tmp_path.glob("*.png")) + list(tmp_path.glob("stages/*.png"))) == 6
    for option in ("--draw", "--output"):
        assert "would be overwritten" in cli(labelled / "0.png", option, labelled / "0.png")[2]


def test_a_pdf_of_notes_becomes_markdown_or_typst(cli, tmp_path):
    source = "#set page(width: 9cm, height: 3cm)\nSuppose that $x = 1$\n#pagebreak()\n$ 2 + 3 $"
    (pdf := tmp_path / "notes.pdf").write_bytes(typst.compile(source.encode()))
    for name in ("notes.md", "notes.typ"):
        assert cli(pdf, "-o", tmp_path / name)[0] == 0
    assert (tmp_path / "notes.md").read_text() == "Suppose that $x = 1$\n\n$$\n2 + 3\n$$\n\n"
    assert (tmp_path / "notes.typ").read_text() == "Suppose that $x = 1$\n\n$ 2 + 3 $\n\n"
