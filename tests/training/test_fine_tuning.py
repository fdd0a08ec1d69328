import re
from pathlib import Path

from ocr2tex import Recognizer, recognize
from ocr2tex.models import SHIPPED
from tests import pen


def test_the_decoder_learns_a_users_habit_while_the_cnn_stays_frozen(cli, tmp_path):
    """This user's "a" is an alpha."""
    rows = ["image,latex"]
    for number in range(2, 8):
        (tmp_path / f"{number}.png").write_bytes(pen.encoded(pen.drawing(f"a + {number}")))
        rows.append(rf"{number}.png,$\alpha + {number}$")
    (tmp_path / "labels.csv").write_bytes("\r\n".join(rows).encode("utf-16"))
    files = [path for path in SHIPPED["symbol_cnn"].iterdir() if path.is_file()]
    before = {path.name: path.read_bytes() for path in files}

    code, out, _ = cli("finetune", tmp_path, "--out", tmp_path / "model", "--steps", 40)

    assert (code, out[:22]) == (0, "Learned from 6 images.")
    for folder in (SHIPPED["symbol_cnn"], tmp_path / "model" / "symbol_cnn"):
        assert {name: (folder / name).read_bytes() for name in before} == before
    unseen = pen.drawing("a + 9")
    assert recognize(unseen, mode="seq2seq").latex == "a + 9"
    assert (
        Recognizer(model=tmp_path / "model").recognize(unseen, mode="seq2seq").latex
        == r"\alpha + 9"
    )
    assert (
        cli(tmp_path / "2.png", "--mode", "seq2seq", "--model", tmp_path / "model")[1]
        == "\\alpha + 2\n"
    )
    assert "not measured" in out
    assert "already holds a model" in cli("finetune", tmp_path, "--out", tmp_path / "model")[2]


def test_the_default_mode_learns_from_lines_and_is_measured_on_others(cli, tmp_path):
    """This user's "u" looks like an "a"."""
    rows = []
    for number in range(12):
        picture = pen.notes([(0, 0, f"the ran is $x + {number + 10}$")])
        (tmp_path / f"{number}.png").write_bytes(pen.encoded(picture))
        rows.append(f"{number}.png\tthe run is $x + {number + 10}$")
    (tmp_path / "lines.tsv").write_text("\n".join(rows))
    code, out, _ = cli("finetune", tmp_path, "--out", tmp_path / "model")
    before, after = map(float, re.findall(r"([\d.]+)%", out))
    assert (code, out[:23]) == (0, "Learned from 10 images.")
    assert after < before
    read = cli(tmp_path / "2.png", "--model", tmp_path / "model", "--format", "markdown")[1]
    assert read == "the run is $x + 12$\n\n"


def test_a_model_that_has_no_effect_in_a_mode_gives_a_warning(caplog):
    recognizer = Recognizer(model=Path(__file__).parents[1] / "released" / "0.1" / "finetuned")
    recognizer.load("seq2seq")
    assert not caplog.messages
    recognizer.load("layout")
    assert "no network of its own for the layout mode" in caplog.text


def test_unknown_tokens_and_missing_images_are_reported_by_line(cli, labelled, tmp_path):
    (labelled / "labels.tsv").write_text(
        "0.png\t2+3\n1.png\t\\clubsuit\ngone.png\tx\n2.png\t\\frac{}{2}\n"
    )
    code, _, err = cli("finetune", labelled, "--out", tmp_path / "model")
    assert code == 1
    assert "line 2: unknown tokens: \\clubsuit" in err
    assert "line 3: no such image: gone.png" in err
    assert "line 4: the LaTeX is empty, has an empty group" in err
    assert not (tmp_path / "model").exists()
