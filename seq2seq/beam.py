"""Beam search over tokens and positions. It keeps to the grammar, and always ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seq2seq.grammar import END, NOWHERE, STRUCTURE, Grammar, State
from seq2seq.memory import Memory, coverage
from seq2seq.runtime import TrainedDecoder
from symbol_cnn.networks.scores import log_softmax

POSITIONS_TRIED = 3
#: In log-probability: hypotheses this far behind the best are dropped.
HOPELESS = 12.0
#: The log-probability of writing ink a second time. It is finite, so that a group can be filled.
REUSE = -12.0
BANNED = -1e6


class Step(NamedTuple):
    """A token, where it is written, its log-probability, and the distributions behind it."""

    token: str
    position: int
    score: float
    attention: np.ndarray
    rivals: np.ndarray


@dataclass(frozen=True)
class Hypothesis:
    score: float
    steps: tuple[Step, ...]
    state: State
    written: np.ndarray


def beam_search(
    decoders: Sequence[TrainedDecoder],
    memory: Memory,
    grammar: Grammar,
    width: int,
    *,
    allowed: np.ndarray | None = None,
    forced: Sequence[str] | None = None,
) -> list[Hypothesis]:
    """Finished hypotheses, best first. Several ``decoders`` average their logits.

    ``allowed`` masks the vocabulary. With ``forced`` tokens, only their positions are searched.
    """
    count, structure = len(memory.features), len(STRUCTURE)
    decodings = [decoder.start(memory) for decoder in decoders]
    live = [Hypothesis(0.0, (), State(), np.zeros(count, np.float32))]
    parents, finished = np.zeros(1, int), list[Hypothesis]()
    while live:
        length = len(live[0].steps)
        covered = coverage(np.array([h.written for h in live]), memory.overlaps)
        last, owner = np.array([(h.state.last, h.state.owner) for h in live]).T
        places = np.concatenate([memory.pairs[last], memory.pairs[owner], covered], -1)
        tokens = np.array(
            [grammar.index[h.steps[-1].token if length else END] for h in live], np.int32
        )
        before = np.array([h.steps[-1].position if length else NOWHERE for h in live])
        energies = np.mean([d.attend(parents, tokens, before, places) for d in decodings], 0)
        used = covered[..., :2].max(-1) > 0
        attention = log_softmax(energies) + REUSE * used
        preference = attention
        if forced is not None and forced[length] not in STRUCTURE:
            preference = attention + memory.evidence[:, grammar.index[forced[length]]]
        tried = np.argsort(-preference, axis=1, kind="stable")[:, :POSITIONS_TRIED]
        rows = np.arange(len(live)).repeat(tried.shape[1])
        logits = np.mean(
            [d.emit(rows, tried.ravel(), memory.evidence[tried.ravel()]) for d in decodings], 0
        )
        logits += memory.corrections[tried.ravel()]
        if allowed is not None:
            logits = np.where(allowed, logits, BANNED)
        naming = log_softmax(logits).reshape(*tried.shape, -1)

        scores = np.take_along_axis(attention, tried, 1)[..., None] + naming
        # A token that is no ink has no position, so its chances add up over those tried.
        scores[:, 0, :structure] = np.logaddexp.reduce(scores[..., :structure], 1)
        scores[:, 1:, :structure] = BANNED
        scores[tried == NOWHERE, structure:] = BANNED
        scores[:, 0, grammar.index[END]] += ~used @ memory.omission
        for index, hypothesis in enumerate(live):
            hurry = forced is None and (length > 3 * count or bool(used[index, 1:].all()))
            legal = grammar.allowed(hypothesis.state, hurry=hurry)
            if forced is not None:
                legal &= np.arange(len(legal)) == grammar.index[forced[length]]
            scores[index][:, ~legal] = -np.inf

        totals = scores + np.array([h.score for h in live])[:, None, None]
        best = np.argsort(-totals, axis=None, kind="stable")[:width]
        floor = max([totals.flat[best[0]], *(h.score for h in finished)]) - HOPELESS
        following = []
        for index, rank, token in zip(*np.unravel_index(best, totals.shape), strict=True):
            if totals[index, rank, token] > floor:
                position = int(tried[index, rank]) if token >= structure else NOWHERE
                score = float(scores[index, rank, token])
                step = Step(
                    grammar.tokens[token], position, score, attention[index], naming[index, rank]
                )
                longer = _extended(live[index], step)
                if step.token == END:
                    finished.append(longer)
                else:
                    following.append((index, longer))
        parents, live = np.array([index for index, _ in following]), [h for _, h in following]
    return sorted(finished, key=lambda hypothesis: -hypothesis.score)[:width]


def _extended(hypothesis: Hypothesis, step: Step) -> Hypothesis:
    written = hypothesis.written.copy()
    written[step.position] = step.position != NOWHERE
    state = hypothesis.state.after(step.token, step.position)
    return Hypothesis(hypothesis.score + step.score, (*hypothesis.steps, step), state, written)
