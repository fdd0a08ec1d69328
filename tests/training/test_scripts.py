import random

from ocr2tex.reader.alphabet import CHARACTERS, FOREIGN, SPACE
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript
from ocr2tex.training.synthesis.scripts import SCRIPTS, in_other_script


def test_words_in_another_script_keep_their_punctuation_and_their_formulas():
    rows, rng = rows_of_markdown("Suppose as before, $x = 4$"), random.Random(0)
    for _ in range(40):
        said = {CHARACTERS[index] for index in transcript(in_other_script(rows, rng))[:, 1]}
        assert said - {SPACE} == {FOREIGN, ",", "x", "=", "4"}


def test_letters_that_look_like_ours_are_as_common_as_in_real_words():
    cyrillic = next(script for script in SCRIPTS if "ж" in script)
    assert sum(map(cyrillic.count, "аеорсух")) > len(cyrillic) / 3  # noqa: RUF001
