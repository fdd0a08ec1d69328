import numpy as np

from ocr2tex.markup.labels import LABEL_INDEX
from ocr2tex.reader.alphabet import CHARACTER_INDEX, CHARACTERS, Level, Track
from ocr2tex.reader.evidence import Evidence
from ocr2tex.reader.network import Frames
from symbol_cnn.classes import CLASS_INDEX, CLASSES, NOT_A_SYMBOL, STRAY


def evidence(*said):
    """Each is a track, a frame, a character and a level. Frames are half a symbol apart."""
    characters, levels = np.zeros((3, 20, len(CHARACTERS))), np.zeros((3, 20, len(Level)))
    characters[..., 0] = 1
    for track, frame, character, level in said:
        characters[track, frame, [0, CHARACTER_INDEX[character]]] = 0, 1
        levels[track, frame, level] = 1
    return Evidence(Frames(characters, levels, np.arange(20) * 10.0), 20)


def cnn(**chances):
    names = {"none": NOT_A_SYMBOL, "stray": STRAY, "five": "5", "dot": "."}
    row = np.zeros((1, len(CLASSES)), np.float32)
    row[0, [CLASS_INDEX[names.get(name, name)] for name in chances]] = list(chances.values())
    return row


def likeliest(found, chances, left, right):
    return CLASSES[found.joined(chances, np.array([[left, 0, right, 20]])).argmax()]


def test_the_reader_settles_a_doubt_only_where_it_saw_the_symbol():
    found = evidence((Track.LOWER, 5, "S", Level.SUB), (Track.MIDDLE, 12, "5", Level.BASELINE))
    assert likeliest(found, cnn(five=0.7, S=0.3), 42, 58) == "S"
    assert likeliest(found, cnn(five=0.3, S=0.7), 112, 128) == "5"


def test_two_characters_on_one_track_are_no_one_symbol():
    apart = evidence((Track.MIDDLE, 4, "r", Level.BASELINE), (Track.MIDDLE, 6, "n", Level.BASELINE))
    assert likeliest(apart, cnn(n=0.7, none=0.3), 30, 70) == NOT_A_SYMBOL


def test_a_mark_under_which_nothing_is_read_leans_to_stray():
    assert likeliest(evidence(), cnn(x=0.8, stray=0.2), 30, 50) == STRAY


def test_a_candidate_gets_the_level_and_the_role_of_its_own_frame():
    found = evidence((Track.UPPER, 5, r"\cdot", Level.SUP), (Track.MIDDLE, 5, "x", Level.BASELINE))
    (roles,), (places,) = found.placing(cnn(dot=1), np.array([[48, 0, 52, 4]]))
    assert places[: len(Level)].argmax() == Level.SUP
    assert places[len(Level) :][: len(Track)].argmax() == Track.UPPER
    assert roles[LABEL_INDEX[r"\cdot"]] > 10 * roles[LABEL_INDEX["."]]
