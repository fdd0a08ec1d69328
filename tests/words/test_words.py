import json
from pathlib import Path

import numpy as np
import pytest

from ocr2tex import Recognizer, Result, recognize
from ocr2tex.ink.marks import Marks
from ocr2tex.models import Models
from ocr2tex.modes.choice import MODES
from ocr2tex.reader.alphabet import BLANK, CHARACTER_INDEX, CHARACTERS, Level
from ocr2tex.reader.network import Frames
from ocr2tex.words.separation import find_words
from ocr2tex.words.spelling import spellings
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


def frames(*places):
    """Each place is a sure letter, or the chances of several."""
    found = np.zeros((2 * len(places), len(CHARACTERS)))
    found[1::2, 0] = 1
    for frame, place in zip(found[::2], places, strict=True):
        for letter, chance in ({place: 1} if isinstance(place, str) else place).items():
            frame[CHARACTER_INDEX[letter or BLANK]] = chance
    return found


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([*"constr", {"v": 0.7, "u": 0.3}, *"ction"], "construction"),
        ([*"Gi", {"r": 0.6, "v": 0.4}, *"en"], "Given"),
        ([*"we", {"": 0.6, " ": 0.4}, *"get"], "we get"),
        ([*"su", {"r": 0.7, "b": 0.3}, *"jective"], "surjective"),
        ([*"holomorph", {"l": 0.7, "i": 0.3}, "c"], "holomorphic"),
        ([*"Haus", {"a": 0.7, "d": 0.3}, *"orff"], "Hausdorff"),
        ([{"i": 0.9, "o": 0.1}, *"ff"], "iff"),
        ([*"Kowalevsk", {"y": 0.99, "i": 0.01}], "Kowalevsky"),
        ([*"limit", {"e": 0.99, "": 0.01}], "limite"),
        ([*"d", {"é": 0.9, "e": 0.1}, *"rivée"], "dérivée"),
        ([*"Bew", {"c": 0.6, "e": 0.4}, *"is"], "Beweis"),
        ([*"n", {"a": 0.9, "u": 0.1}, *"mbers"], "numbers"),
        ([*"ecuaci", {"ó": 0.6, "o": 0.4}, "n"], "ecuación"),
    ],
)
def test_the_lexicon_settles_a_doubt_and_a_sure_word_is_kept(places, expected):
    assert spellings(frames(*places), Models().lexicon)[0][0] == expected


@pytest.mark.parametrize(("gap", "expected"), [(0, []), (10, ["so"])])
def test_prose_gives_way_to_mathematics_only_at_a_gap(gap, expected):
    characters = np.array([frames(*places) for places in ([""] * 5, "sofgh", [""] * 5)])
    levels = np.zeros((3, 10, len(Level)))
    levels[:, :4, Level.PROSE] = 0.7
    mask = np.zeros((36, 200), np.uint8)
    for index in range(5):
        mask[:, 40 * index + 2 + gap * (index == 2) : 40 * index + 40] = 255
    read = Frames(characters, levels, 20.0 * np.arange(1, 11))
    runs, _ = find_words(read, Marks.of(mask), 36, lambda: Models().lexicon)
    assert [word.spellings[0][0] for run in runs for word in run.words] == expected


def test_each_word_has_its_own_confidence_and_alternatives(monkeypatch):
    doubts = iter([[("Suppose", 0.9)], [("that", 0.6), ("then", 0.3)]])
    monkeypatch.setattr("ocr2tex.words.separation.spellings", lambda *_: next(doubts))
    result = recognize(pen.printed("Suppose that"))
    (run,) = result.symbols
    assert [(word.text, word.confidence) for word in run.words] == [("Suppose", 0.9), ("that", 0.6)]
    assert run.words[1].alternatives[0].latex == "then"
    assert run.alternatives[0].latex == r"\text{Suppose then}"
    stored = json.loads(json.dumps(result.to_dict()))
    assert Result.from_dict(stored) == result
    stored["lines"][0]["symbols"][0]["label"] = r"\text{Suppose then}"
    assert Result.from_dict(stored).symbols[0].words == ()


def test_a_formula_does_not_load_the_lexicon(monkeypatch):
    monkeypatch.delattr(Models, "lexicon")
    assert Recognizer().recognize(pen.drawing("2x + 3 = 7")).latex == "2x + 3 = 7"


def test_the_readme_shows_what_its_page_of_notes_gives():
    root = Path(__file__).parents[2]
    shown = (root / "README.md").read_text().split("--format markdown\n")[1].split("\n```")[0]
    assert recognize(root / "docs" / "notes.jpg").markdown.strip() == shown


def test_a_script_that_the_reader_cannot_spell_is_unread():
    result = recognize(pen.printed("Функция непрерывна, если $x^2 = 4$"))
    assert result.latex == "x^{2} = 4"
    assert result.unread and result.unread[0].right < result.symbols[0].box.left


@pytest.mark.parametrize("text", ["Тогда его корень на отрезке", "Η συνάρτηση είναι συνεχής"])  # noqa: RUF001
def test_letters_that_look_like_ours_are_unread_with_their_line(text):
    result = recognize(pen.printed(text))
    assert (result.latex, bool(result.unread)) == ("", True)
