import random

from ocr2tex.reader.alphabet import CHARACTERS, FOREIGN, SPACE
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript
from ocr2tex.training.synthesis.scripts import SCRIPTS, in_other_script, with_rare_words
from ocr2tex.words.terms import TERMS


def test_words_in_another_script_keep_their_punctuation_and_their_formulas():
    rows, rng = rows_of_markdown("Suppose as before, $x = 4$"), random.Random(0)
    for _ in range(40):
        said = {CHARACTERS[index] for index in transcript(in_other_script(rows, rng))[:, 1]}
        assert said - {SPACE} == {FOREIGN, ",", "x", "=", "4"}


def test_letters_that_look_like_ours_are_as_common_as_in_real_words():
    cyrillic = next(script for script in SCRIPTS if "ж" in script)
    assert sum(map(cyrillic.count, "аеорсух")) > len(cyrillic) / 3  # noqa: RUF001


def test_rare_words_replace_some_words_and_no_formula():
    rows, rng = rows_of_markdown("Suppose as before $x = 4$"), random.Random(0)
    changed = (transcript(with_rare_words(rows, rng))[:, 1] for _ in range(60))
    texts = ["".join(CHARACTERS[index] for index in said) for said in changed]
    words = {word for text in texts for word in text.removesuffix("x=4").split()}
    assert all(text.endswith("x=4") for text in texts)
    assert {"Suppose", "before", "off"} < words
    assert len(words & TERMS) > 10
