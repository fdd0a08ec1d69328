"""Trees and results for tests that need no image."""

import numpy as np
from hypothesis import strategies as st

from ocr2tex.markup.decoder_tokens import VOCABULARY
from ocr2tex.modes.seq2seq import GRAMMAR
from seq2seq.grammar import END, FENCES, STRUCTURE, State, opens_group
from symbol_cnn.classes import WORDS

AWKWARD = {*STRUCTURE, *FENCES, *")].,;:/'*1", r"\}", r"\prime", r"\rangle"}
WEIGHTS = np.array([25.0 if t in AWKWARD else 8 if opens_group(t) else 1 for t in VOCABULARY])
WEIGHTS[VOCABULARY.index(WORDS)] = 0  # It never stands in a result without its words.


def random_tokens(seed, length=30):
    """A random walk through the decoder's grammar, which reaches every kind of tree."""
    rng, state, tokens = np.random.default_rng(seed), State(), []
    while tokens[-1:] != [END]:
        weights = WEIGHTS * GRAMMAR.allowed(state, hurry=len(tokens) > length)
        tokens.append(VOCABULARY[rng.choice(len(weights), p=weights / weights.sum())])
        state = state.after(tokens[-1], 0)
    return tokens


token_lists = st.integers(0, 10**6).map(random_tokens)
