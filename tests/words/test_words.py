import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from ocr2tex import recognize
from ocr2tex.modes.choice import MODES
from ocr2tex.words.reader import Token
from ocr2tex.words.spelling import mended
from ocr2tex.words.verdict import spaced
from tests import pen


@pytest.mark.parametrize("mode", MODES)
def test_a_run_of_words_is_one_symbol_with_a_box_and_a_confidence(mode):
    result = recognize(pen.printed("Suppose that $x^2 = 4$ holds for every number"), mode=mode)
    assert result.markdown == "Suppose that $x^{2} = 4$ holds for every number"
    words = result.symbols[0]
    assert (words.label, words.confidence > 0.5) == (r"\text{Suppose that}", True)
    assert words.box.left < words.box.right <= result.symbols[1].box.left


def test_words_stand_within_cases():
    found = recognize(
        pen.printed('$ f(x) = cases(x^2 quad "when" x < 0, 2 quad "otherwise") $', 220)
    )
    assert r"\text{otherwise}" in found.latex
    assert found.latex.startswith(r"f(x) = \begin{cases}")


@pytest.mark.parametrize(
    "math", ["a b c + x y z", "sin x + log y", "integral x d x", "5 k m + 3 k g", "N a C l + H_2 O"]
)
def test_letters_side_by_side_stay_mathematics(math):
    assert r"\text" not in recognize(pen.printed(f"$ {math} $", 220)).latex


def test_an_alphabet_says_that_there_are_no_words():
    assert r"\text" not in recognize(pen.printed("Suppose that"), alphabet="algebra").latex


@pytest.mark.parametrize(
    ("word", "unsure", "expected"),
    [
        ("constrvction", 6, "construction"),
        ("Giren", 2, "Given"),
        ("Kowalevsky", None, "Kowalevsky"),
    ],
)
def test_a_near_miss_is_mended_and_a_sure_name_is_kept(word, unsure, expected):
    assert (
        mended(word, [0.5 if index == unsure else 0.99 for index in range(len(word))]) == expected
    )


def test_a_formula_does_not_load_the_word_reader():
    script = (
        "import ocr2tex.cli.main as m, ocr2tex.words.reader as r; m.main(['--example']);"
        "assert r._recogniser.cache_info().currsize == 0"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_readme_shows_what_its_page_of_notes_gives():
    root = Path(__file__).parents[2]
    shown = (root / "README.md").read_text().split("--format markdown\n")[1].split("\n```")[0]
    assert recognize(root / "docs" / "notes.jpg").markdown.strip() == shown


@pytest.mark.parametrize(("text", "parts"), [("weget", ["we", "get"]), ("together", ["together"])])
def test_a_gap_in_the_ink_parts_a_token_unless_that_is_a_word(text, parts):
    token = Token(text, np.arange(len(text)) * 10.0, np.ones(len(text)))
    assert [part.text for part in spaced(token, np.array([15]))] == parts
