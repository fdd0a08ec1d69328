"""From one line of ink to lines of the result, through the decoder."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.drawing.origin import Attention
from ocr2tex.markup.labels import STRAY_INDEX
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Row, from_edges, numbered, to_edges, walk
from ocr2tex.modes.confidence import calibrated, doubt_features
from ocr2tex.modes.encoding import memory_of
from ocr2tex.modes.scored_line import ALTERNATIVES, ScoredLine, line_of, rival_lines, symbol_at
from ocr2tex.modes.tokens import TOKEN_LABEL_INDEX, TOKEN_LABELS, VOCABULARY, from_tokens
from ocr2tex.segmentation.shortlist import Shortlist
from seq2seq.beam import Hypothesis, Step, beam_search
from seq2seq.grammar import FENCES, NEXT_ROW, STRUCTURE, Grammar, State, opens_group
from seq2seq.runtime import TrainedDecoder

GRAMMAR = Grammar(VOCABULARY)
_OPENS = np.array([opens_group(token) for token in VOCABULARY])


class Seq2SeqReader:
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
        found = beam_search(self._decoders, memory, GRAMMAR, self._width, allowed=self._allowed)
        readings = [from_edges(*from_tokens([step.token for step in h.steps])) for h in found]
        lines = []
        for index, (row, steps) in enumerate(zip(readings[0], _by_line(found[0]), strict=True)):
            rivals = rival_lines(readings, [h.score for h in found], index)
            lines.append(self._line(row, steps, shortlist, boxes, rivals))
        return lines

    def _line(
        self,
        row: Row,
        steps: list[Step],
        shortlist: Shortlist,
        boxes: np.ndarray,
        rivals: list[tuple[str, float]],
    ) -> ScoredLine:
        settings = self._decoders[0].folder.settings
        labels, edges = to_edges(numbered([row]))
        inked = [step for step in steps if step.token in TOKEN_LABELS]
        places = np.array([step.position - 1 for step in inked])
        naming = np.array([step.rivals[GRAMMAR.index[step.token]] for step in inked])
        pointing = np.array([step.attention[step.position] for step in inked])
        wholeness = np.log(1.001 - shortlist.probabilities[places, STRAY_INDEX:].sum(1).clip(0, 1))
        symbol_features = [
            doubt_features(*parts) for parts in zip(naming, pointing, wholeness, strict=True)
        ]
        symbols = []
        for index, (step, node) in enumerate(zip(inked, walk(row), strict=True)):
            confidence = calibrated(symbol_features[index], settings.get("symbol_confidence"))
            others = _other_labels(step, fence=bool(node.cells))
            symbols.append(
                symbol_at(labels[index], edges[index], boxes[places[index]], confidence, others)
            )

        latex = write_row(row)
        structure = sum(step.score for step in steps if step.token not in TOKEN_LABELS)
        against = -np.log1p(sum(odds for text, odds in rivals if text != latex))
        features = doubt_features(naming, pointing, structure)
        features = np.concatenate(
            [features, doubt_features(wholeness, against)[1:], [np.log(len(inked))]]
        )
        line = line_of(
            latex, symbols, calibrated(features, settings.get("line_confidence")), rivals
        )
        attention = [Attention(step.token, boxes, np.exp(step.attention[1:])) for step in steps]
        plausibility = float(np.exp(naming + wholeness).mean())
        return ScoredLine(line, features, symbol_features, plausibility, attention)


def allowed_tokens(allowed_labels: np.ndarray) -> np.ndarray:
    return np.concatenate([np.ones(len(STRUCTURE), bool), allowed_labels[TOKEN_LABEL_INDEX]])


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
