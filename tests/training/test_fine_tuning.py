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
    assert "already holds a model" in cli("finetune", tmp_path, "--out", tmp_path / "model")[2]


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
