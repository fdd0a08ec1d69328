"""A page is the unit of work, of progress and of failure."""

import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest
import typst

from ocr2tex import Ocr2TexError, Result, recognize_pages
from ocr2tex.inputs.files import ImageFile
from tests import pen


def sums(path, count):
    pages = "#pagebreak()".join(f"$ {n} + 3 = {n + 3} $" for n in range(1, count + 1))
    source = f"#set page(width: 140pt, height: 50pt, margin: 12pt)\n{pages}"
    path.write_bytes(typst.compile(source.encode()))
    return path


@pytest.fixture
def pdf(tmp_path):
    return sums(tmp_path / "sums.pdf", 5)


@pytest.fixture
def page_3_fails(monkeypatch):
    page = ImageFile.page

    def failing(file, index, *more):
        if index == 2:
            raise MemoryError
        return page(file, index, *more)

    monkeypatch.setattr(ImageFile, "page", failing)


@pytest.mark.parametrize(
    ("pages", "numbers"), [("2-4", [2, 3, 4]), ("5,1", [1, 5]), ("4-", [4, 5]), ("3-99", [3, 4, 5])]
)
def test_pages_are_chosen(cli, pdf, pages, numbers):
    assert cli(pdf, "--pages", pages)[1].splitlines() == [f"{n} + 3 = {n + 3}" for n in numbers]


@pytest.mark.parametrize("pages", ["0", "4-2", "x", "", "1-2-3"])
def test_a_wrong_choice_of_pages_is_wrong_usage(cli, pdf, pages):
    assert cli(pdf, "--pages", pages)[0] == 2


def test_choosing_no_page_of_a_file_is_an_error(cli, pdf):
    assert cli(pdf, "--pages", "6-") == (
        1, "", f"ocr2tex: {pdf}: has 5 pages, and none of them is chosen\n"
    )  # fmt: skip


@pytest.mark.parametrize("kind", ["markdown", "tex", "latex", "typst", "mathml"])
def test_any_error_costs_one_page_and_its_place_is_marked(cli, pdf, page_3_fails, kind):
    code, out, err = cli(pdf, "--format", kind)
    assert (code, "#3: failed: MemoryError" in err) == (1, True)
    before, after = (
        re.sub("<[^>]*>", "", out)
        .replace("\N{NO-BREAK SPACE}", " ")
        .split("Page 3 could not be read")
    )
    assert ("5" in before, "8" in before, "8" in after) == (True, False, True)


def test_the_library_goes_on_past_a_bad_page_when_asked(pdf, page_3_fails):
    results = list(recognize_pages(pdf, pages=[2, 3, 9, 4], keep_going=True))
    assert [result.latex for result in results] == ["2 + 3 = 5", "", "", "4 + 3 = 7"]
    assert results[1].error == f"{pdf}: page 3: failed: MemoryError()"
    assert Result.from_dict(results[1].to_dict()) == results[1]
    with pytest.raises(Ocr2TexError, match="page 9: no such page"):
        list(recognize_pages(pdf, pages=[9]))


@pytest.mark.parametrize("name", ["typo.pdf", "blank.png"])
def test_a_file_is_not_replaced_when_nothing_was_read(cli, tmp_path, name):
    (tmp_path / "blank.png").write_bytes(pen.encoded(pen.placed((50, 50))))
    (notes := tmp_path / "notes.md").write_text("my notes")
    code, _, err = cli(tmp_path / name, "-o", notes)
    assert (code, notes.read_text()) == (1, "my notes")
    assert err.endswith("left as it was: nothing was read\n")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["blank.png", "notes.md"]


def test_much_unread_writing_gives_a_warning(cli, labelled, monkeypatch):
    monkeypatch.setattr("ocr2tex.pipeline.stages.without_debris", lambda *_: [])
    code, _, err = cli(labelled / "0.png")
    assert (code, "warning: 100% of the writing was not read" in err) == (0, True)


def running(group):
    listed = subprocess.run(["ps", "-A", "-o", "pgid=,stat="], capture_output=True, text=True)
    rows = map(str.split, listed.stdout.splitlines())
    return sum(pgid == str(group) and state[0] != "Z" for pgid, state in rows)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")
def test_a_killed_run_of_300_pages_leaves_no_worker_and_resumes_at_its_page(cli, tmp_path):
    pdf, out = sums(tmp_path / "long.pdf", 300), tmp_path / "out.jsonl"
    progress, kept = tmp_path / "out.jsonl.progress", []
    for stop, code, pages in ((signal.SIGTERM, 143, 20), (signal.SIGKILL, -9, 120)):
        command = [sys.executable, "-m", "ocr2tex", pdf, "-o", out, "--jobs", "2"]
        with subprocess.Popen(command, start_new_session=True) as run:
            wait_until(lambda n=pages: progress.exists() and progress.read_text().count("\n") > n)
            assert running(run.pid) >= 3
            run.send_signal(stop)
        assert run.returncode == code
        wait_until(lambda group=run.pid: not running(group))
        lines = progress.read_text().split("\n")[1:-1]
        assert lines[: len(kept)] == kept
        assert [json.loads(line)[2][0]["page"] for line in lines] == [*range(1, len(lines) + 1)]
        kept = lines
    assert len(kept) < 300
    assert cli(pdf, "-o", out, "--jobs", 1)[0] == cli(pdf, "-o", tmp_path / "whole.jsonl")[0] == 0
    assert out.read_bytes() == (tmp_path / "whole.jsonl").read_bytes()
