import json

from tests import pen


def test_modes_and_other_tools_stand_in_one_table(cli, labelled, tmp_path):
    (tmp_path / "other.csv").write_text("name,latex\n0,2+3\n1,$x^2=5$\n2,\\dfrac37\n")
    code, out, _ = cli(
        "evaluate", labelled, "--also", "seq2seq", "--predictions", tmp_path / "other.csv", "--json"
    )
    layout, seq2seq, other = json.loads(out)["systems"]
    assert (code, layout["exact"], seq2seq["exact"]) == (0, 1, 1)
    assert layout["bleu"] > other["bleu"]
    assert (other["exact"], other["within_1"], other["failed"]) == (0.5, 0.75, 1)
    assert layout["median_ms"] > 0


def test_a_missing_image_counts_as_wrong(cli, labelled):
    (labelled / "1.png").unlink()
    code, out, err = cli("evaluate", labelled)
    assert code == 0
    assert ["exact", "75.0%"] in [line.split() for line in out.splitlines()]
    assert "labels.tsv, line 2" in err


def test_a_folder_of_inkml_with_its_errors(cli, tmp_path):
    (tmp_path / "a.inkml").write_text(pen.inkml("2+3"))
    (tmp_path / "b.inkml").write_text(pen.inkml("4+5", label="4+6"))
    assert cli("evaluate", tmp_path, "--errors")[1].startswith("b.inkml\t4+6\t4 + 5\nsystem")
