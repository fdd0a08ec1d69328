import json
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from benchmarks import bench, leakage, report
from benchmarks.__main__ import main
from ocr2tex.evaluation.tables import cells

HOSTILE = "<script>x</script> | $a_b$"


def test_names_and_latex_stay_text():
    rows = [{"file": HOSTILE, "exact": 0.5}]
    table = bench.table("Errors", "", rows, chart={"x": "file", "y": ["exact"], "bars": True})
    results = {"quick": False, "machine": "any", "tables": [table]}
    assert "<script>" not in report.html(results, lambda name: None)
    assert r"| \<script\>x\</script\> \| \$a\_b\$ | 50.0% |" in report.markdown(results)


def test_a_column_keeps_its_place_when_the_first_row_has_no_value():
    rows = [{"a": None, "b": 1, "unused": None}, {"a": 2, "b": 3}]
    assert cells(rows) == [["a", "b"], ["", "1"], ["2", "3"]]


def test_the_random_split_deals_out_every_image_and_its_copies():
    train, test = leakage.random_split(83_501)
    assert (len(train) + len(test), len(test)) == (375_974, 37_597)
    assert len({*train, *test}) == 83_501


def test_a_change_to_the_library_voids_the_cache(tmp_path, monkeypatch):
    run = bench.Bench(tmp_path, tmp_path, tmp_path)
    assert [run.cached("figure", lambda: 1), run.cached("figure", lambda: 2)] == [1, 1]
    assert b"def recognize(" in bench.library_code()
    monkeypatch.setattr(bench, "library_code", lambda: b"edited")
    assert run.cached("figure", lambda: 3) == 3


def test_a_run_writes_the_report_lists_missing_presets_and_resumes(labelled, tmp_path, monkeypatch):
    (tmp_path / "eval").mkdir()
    for name in bench.SETS:
        (tmp_path / "eval" / name).symlink_to(labelled)
    (docs := tmp_path / "docs.md").write_text(f"Prose.\n{report.MARKER}\nold figures")
    arguments = ["--data", tmp_path, "--out", tmp_path / "out", "--quick", "--docs", docs]
    arguments += ["--only", "accuracy", "--only", "presets"]
    assert CliRunner().invoke(main, list(map(str, arguments))).exit_code == 0
    tables = {
        t["title"]: t["rows"]
        for t in json.loads((tmp_path / "out" / "results.json").read_text())["tables"]
    }
    assert {row["exact"] for row in tables["Accuracy"]} == {1}
    assert {row["budget"] for row in tables["Reference systems"]} == {"not run"}
    assert docs.read_text().startswith("Prose.")
    assert "old figures" not in docs.read_text()

    monkeypatch.delattr(bench, "predict")
    assert CliRunner().invoke(main, [*map(str, arguments), "--only", "by_length"]).exit_code == 0
    assert "data:image/png" in (tmp_path / "out" / "report.html").read_text()


def test_with_the_bench_extra_alone_accuracy_runs_and_the_rest_says_what_it_needs(
    labelled, tmp_path
):
    (tmp_path / "eval").mkdir()
    (tmp_path / "eval" / "crohme2014").symlink_to(labelled)
    script = """
import sys
for name in "httpx tensorflow keras typst sympy fastapi uvicorn pypdfium2".split():
    sys.modules[name] = None
from benchmarks import __main__, sections
for name in sections.SECTIONS:
    sections.missing(name) or sections.load(name)
__main__.main()"""
    arguments = ["--data", tmp_path, "--out", tmp_path, "--only", "accuracy", "--only", "server"]
    subprocess.run(
        [sys.executable, "-c", script, *arguments], check=True, cwd=Path(report.__file__).parents[1]
    )
    written = (tmp_path / "report.md").read_text()
    assert "BLEU" in written
    assert "| server | pip install httpx" in written


def test_large_figures_have_no_exponent():
    assert cells([{"ms": 12090.4}, {"ms": 751.44}]) == [["ms"], ["12090"], ["751.4"]]
