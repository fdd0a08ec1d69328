"""From one line of ink to lines of the result, through the decoder."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ocr2tex.markup.decoder_tokens import TOKEN_LABEL_INDEX, TOKEN_LABELS, VOCABULARY, from_tokens
from ocr2tex.markup.labels import STRAY_INDEX
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import GAP, Row, from_edges, walk
from ocr2tex.modes.confidence import calibrated, doubt_features
from ocr2tex.modes.encoding import memory_of
from ocr2tex.modes.finishing import finished
from ocr2tex.modes.scored_line import (
    ALTERNATIVES,
    Named,
    ScoredLine,
    line_of,
    rival_lines,
    symbols_of,
)
from ocr2tex.plots.origin import Attention
from ocr2tex.segmentation.shortlist import Shortlist
from seq2seq.beam import Hypothesis, Step, beam_search
from seq2seq.grammar import FENCES, NEXT_ROW, STRUCTURE, Grammar, State, opens_group
from seq2seq.runtime import TrainedDecoder
from symbol_cnn.classes import SYMBOLS, WORDS

GRAMMAR = Grammar(VOCABULARY)
_OPENS = np.array([opens_group(token) for token in VOCABULARY])


class Seq2SeqMode:
    """Reads with one decoder or an ensemble, using only the labels that are ``allowed``."""

    def __init__(
        self, decoders: Sequence[TrainedDecoder], allowed: np.ndarray, beam_width: int
    ) -> None:
        self._decoders, self._width = decoders, beam_width
        self._allowed = allowed_tokens(allowed)

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        if (shortlist.probabilities.argmax(1) == STRAY_INDEX).all():
            return []
        memory = memory_of(shortlist)
        allowed = self._allowed.copy()
        allowed[GRAMMAR.index[WORDS]] = bool(shortlist.words)
        found = beam_search(self._decoders, memory, GRAMMAR, self._width, allowed=allowed)
        readings = [_finished(hypothesis, shortlist) for hypothesis in found]
        by_row, lines = iter(_by_line(found[0])), []
        for index, rows in enumerate(readings[0]):
            rivals = rival_lines(readings, [h.score for h in found], index)
            steps = [step for _ in rows for step in next(by_row)]
            lines.append(self._line(rows, steps, shortlist, boxes, rivals))
        return lines

    def _line(
        self,
        rows: Sequence[Row],
        steps: list[Step],
        shortlist: Shortlist,
        boxes: np.ndarray,
        rivals: list[tuple[str, float]],
    ) -> ScoredLine:
        settings = self._decoders[0].folder.settings
        inked = [step for step in steps if step.token in TOKEN_LABELS]
        places = np.array([step.position - 1 for step in inked])
        naming = np.array([step.rivals[GRAMMAR.index[step.token]] for step in inked])
        pointing = np.array([step.attention[step.position] for step in inked])
        wholeness = np.log(1.001 - shortlist.probabilities[places, STRAY_INDEX:].sum(1).clip(0, 1))
        named_as, pointed_at, whole = (values.tolist() for values in (naming, pointing, wholeness))
        symbol_features = list(map(doubt_features, named_as, pointed_at, whole))
        nodes = [node for row in rows for node in walk(row) if node.label != GAP]
        named = {
            node.symbol: Named(
                step.position - 1,
                calibrated(features, settings.get("symbol_confidence")),
                _other_labels(step, fence=bool(node.cells)),
            )
            for node, step, features in zip(nodes, inked, symbol_features, strict=True)
        }
        symbols, spelled = symbols_of(rows, named, shortlist, boxes)

        latex = write_latex(rows)
        structure = sum(step.score for step in steps if step.token not in TOKEN_LABELS)
        against = -math.log1p(sum(odds for text, odds in rivals if text != latex))
        features = doubt_features(sum(named_as), sum(pointed_at), float(structure))
        features += [*doubt_features(sum(whole), against)[1:], float(np.log(len(inked)))]
        line = line_of(
            latex, symbols, spelled * calibrated(features, settings.get("line_confidence")), rivals
        )
        attention = [Attention(step.token, boxes, np.exp(step.attention[1:])) for step in steps]
        plausibility = float(np.exp(naming + wholeness).mean())
        return ScoredLine(line, features, symbol_features, plausibility, attention)


def allowed_tokens(allowed_labels: np.ndarray) -> np.ndarray:
    return np.concatenate([np.ones(len(STRUCTURE), bool), allowed_labels[TOKEN_LABEL_INDEX]])


def _finished(hypothesis: Hypothesis, shortlist: Shortlist) -> list[tuple[Row, ...]]:
    inked = [step for step in hypothesis.steps if step.token in TOKEN_LABELS]
    labels, edges = from_tokens([step.token for step in hypothesis.steps])
    places = [step.position - 1 for step in inked]
    # Where no words were read, the likeliest symbol stands in for the token of words.
    likeliest = shortlist.probabilities[places, : len(SYMBOLS)].argmax(1)
    labels = [
        SYMBOLS[i] if label == WORDS else label for label, i in zip(labels, likeliest, strict=True)
    ]
    return finished(from_edges(labels, edges), places, shortlist)


def _by_line(hypothesis: Hypothesis) -> list[list[Step]]:
    lines: list[list[Step]] = [[]]
    state = State()
    for step in hypothesis.steps:
        lines[-1].append(step)
        if step.token == NEXT_ROW and state.depth == 0:
            lines.append([])
        state = state.after(step.token, step.position)
    return lines


def _other_labels(step: Step, *, fence: bool) -> list[tuple[str, float]]:
    """Labels that could take this one's place without changing the tree, and their odds."""
    if opens_group(step.token):
        return []
    scores = np.where(_OPENS, -np.inf, step.rivals - step.rivals[GRAMMAR.index[step.token]])
    ranked = np.argsort(-scores, kind="stable")[: ALTERNATIVES + 2]
    tokens = [(VOCABULARY[index], float(np.exp(min(scores[index], 0)))) for index in ranked]
    return [(t, odds) for t, odds in tokens if t in TOKEN_LABELS and (not fence or t in FENCES)]
