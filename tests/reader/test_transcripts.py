import numpy as np
import pytest

from ocr2tex.reader.alphabet import CHARACTERS, FOREIGN, Level, Track
from ocr2tex.training.samples.strip_batches import batch_of
from ocr2tex.training.samples.strips import Strip
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript


def tracks(markdown):
    said = transcript(rows_of_markdown(markdown))
    return ["".join(CHARACTERS[c] for c in said[said[:, 0] == track, 1]) for track in Track]


@pytest.mark.parametrize(
    ("markdown", "expected"),
    [
        (r"so that $\frac{a^2}{b}=x_i$", ["a2", r"so that\frac=x", "bi"]),
        (r"$\sum_{k=1}^{n}\hat{y}\sin t$", [r"n\hat", r"\sumysint", "k=1"]),
        (r"$\begin{pmatrix}1&2\\3&4\end{pmatrix}$", ["12", "()", "34"]),
        (r"50\% für \$3", ["", r"50\% für $3", ""]),
    ],
)
def test_each_track_reads_from_left_to_right(markdown, expected):
    assert tracks(markdown) == expected


def test_signs_beside_a_formula_are_mathematics_on_either_side_of_the_dollar():
    inside, outside = (transcript(rows_of_markdown(text)) for text in ("$x,$ or", "$x$, or"))
    assert inside.tolist() == outside.tolist()
    assert inside[:, 2].tolist() == [Level.BASELINE] * 2 + [Level.PROSE] * 2


@pytest.mark.parametrize(
    "markdown", [r"$\begin{bmatrix}1\\2\\3\\4\end{bmatrix}$", "\N{SNOWMAN}", ""]
)
def test_what_the_reader_cannot_say_is_not_taught(markdown):
    assert transcript(rows_of_markdown(markdown)) is None


def test_another_script_is_one_character_for_every_two_letters():
    said = transcript(rows_of_markdown("слово $x$"))
    assert [CHARACTERS[index] for index in said[:, 1]] == [FOREIGN, FOREIGN, "x"]


def test_the_loss_is_that_of_all_alignments_of_characters_and_levels():
    from ocr2tex.training.steps.reader import ctc_loss

    _, pairs, targets = batch_of([Strip(np.zeros(1), transcript(rows_of_markdown("$x$")))])
    uniform = (np.zeros((1, len(Track), 2, n), np.float32) for n in (len(CHARACTERS), len(Level)))
    blank, x = 1 / len(CHARACTERS), 1 / len(CHARACTERS) / len(Level)
    expected = -np.log(x * x + 2 * x * blank) - 4 * np.log(blank)
    assert float(ctc_loss(*uniform, pairs, targets)) == pytest.approx(expected, rel=1e-4)
