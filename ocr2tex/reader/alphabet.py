"""What the line reader can say at each place along a line."""

from __future__ import annotations

from enum import IntEnum

from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.tree import RULE
from symbol_cnn.classes import FUNCTION_NAMES, NOT_A_SYMBOL, STRAY, WORDS

BLANK, SPACE = "<blank>", " "
#: Said for every two letters of a script that the reader cannot spell.
FOREIGN = "<foreign>"
#: What may end a word in any script.
STOPS = ",.:"
_PROSE_ONLY = "'\"&$@_áàâãäçéèêëíìîïñóòôõöúùûüßÁÀÄÉÈÍÑÓÖÚÜ¿¡"
#: It spells function names, and leaves out what is no writing.
_UNSAID = (*FUNCTION_NAMES, WORDS, STRAY, NOT_A_SYMBOL, RULE)
#: Prose and mathematics share their letters, digits and signs.
_SYMBOLS = [label for label in LABELS if label not in _UNSAID]
CHARACTERS = (BLANK, SPACE, *_PROSE_ONLY, *_SYMBOLS, FOREIGN)
CHARACTER_INDEX = {character: index for index, character in enumerate(CHARACTERS)}
#: The characters of prose that are written as a command in mathematics.
AS_LABEL = {"%": r"\%", "#": r"\#", "{": r"\{", "}": r"\}"}
_AS_PROSE = {label: character for character, label in AS_LABEL.items()} | {r"\prime": "'"}
#: Each character as prose has it, or "" if it has none such.
PROSE_OF = tuple(_AS_PROSE.get(c, c if len(c) == 1 else "") for c in CHARACTERS)


class Track(IntEnum):
    """A line is read as three sequences, each from left to right, so that a numerator and its
    denominator can stand at one place."""

    UPPER = 0
    MIDDLE = 1
    LOWER = 2


class Level(IntEnum):
    """What a character is part of. In a script of a numerator, the script counts."""

    PROSE = 0
    BASELINE = 1
    SUP = 2
    SUB = 3
    ABOVE = 4
    BELOW = 5
    CELL = 6
