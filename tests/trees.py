"""Trees and results for tests that need no image."""

import numpy as np
from hypothesis import strategies as st

from ocr2tex import Result
from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import numbered, to_edges
from ocr2tex.modes.scored_line import line_of, symbol_at
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.modes.tokens import VOCABULARY
from seq2seq.grammar import END, FENCES, STRUCTURE, State, opens_group

AWKWARD = {*STRUCTURE, *FENCES, *")].,;:/'*1", r"\}", r"\prime", r"\rangle"}
WEIGHTS = np.array([25.0 if t in AWKWARD else 8 if opens_group(t) else 1 for t in VOCABULARY])


def random_tokens(seed, length=30):
    """A random walk through the decoder's grammar, which reaches every kind of tree."""
    rng, state, tokens = np.random.default_rng(seed), State(), []
    while tokens[-1:] != [END]:
        weights = WEIGHTS * GRAMMAR.allowed(state, hurry=len(tokens) > length)
        tokens.append(VOCABULARY[rng.choice(len(weights), p=weights / weights.sum())])
        state = state.after(tokens[-1], 0)
    return tokens


token_lists = st.integers(0, 10**6).map(random_tokens)


def result_of(latex):
    lines = []
    for row in read_latex(latex):
        labels, edges = to_edges(numbered([row]))
        assert set(labels) <= set(LABELS)
        box = np.array([0, 0, 1, 1])
        symbols = [symbol_at(*pair, box, 1.0, []) for pair in zip(labels, edges, strict=True)]
        lines.append(line_of(write_row(row), symbols, 1.0, []))
    return Result(tuple(lines))
