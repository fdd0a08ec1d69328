"""The decoder's memory of a line, from the frozen CNN's outputs and the candidates' boxes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.layout.corrections import corrections
from ocr2tex.markup.decoder_tokens import TOKEN_LABEL_INDEX, VOCABULARY
from ocr2tex.markup.labels import DRAWN_AS, STRAY_INDEX
from ocr2tex.segmentation.features import candidate_features, in_classes
from ocr2tex.segmentation.shortlist import Shortlist
from seq2seq.memory import Memory
from symbol_cnn.classes import CLASS_INDEX, CLASSES
from symbol_cnn.networks.scores import spread

#: However sure the CNN is of a symbol, the decoder may leave it out at these odds.
OMISSION_FLOOR = 0.03


def memory_of(shortlist: Shortlist) -> Memory:
    (memory,) = memories(
        shortlist.probabilities[None],
        shortlist.features[None],
        shortlist.boxes[None],
        shortlist.overlaps()[None],
        shortlist.classes,
    )
    best = np.array(shortlist.covers[0][1])
    no_writing = shortlist.probabilities[best, STRAY_INDEX:].sum(1)
    memory.omission[best + 1] = np.log(np.minimum(no_writing + OMISSION_FLOOR, 1))
    added = corrections(shortlist.probabilities)[:, TOKEN_LABEL_INDEX]
    memory.corrections[1:, -len(TOKEN_LABEL_INDEX) :] = added - added.max(1, keepdims=True)
    return memory


def memories(
    probabilities: np.ndarray,
    features: np.ndarray,
    boxes: np.ndarray,
    overlaps: np.ndarray,
    classes: Sequence[str] = CLASSES,
) -> list[Memory]:
    """The memory of each line in a batch of lines with equally many candidates.

    ``classes`` are those of the CNN, and so the ones that its decoders were trained on.
    """
    batch, count = boxes.shape[:2]
    known = np.array([CLASS_INDEX[name] for name in classes])
    own, pairs, evidence = candidate_features(
        in_classes(probabilities, known), boxes, overlaps, np.ones((batch, count), bool)
    )
    evidence = spread(evidence, known, len(CLASSES), evidence.min())
    features = features.astype(np.float32)
    features = (features - features.mean(-1, keepdims=True)) / (
        features.std(-1, keepdims=True) + 1e-6
    )
    # Where each box lies against the one before it, which the encoder's LSTM can add up.
    steps = np.zeros((batch, count, pairs.shape[-1]), np.float32)
    steps[:, 1:] = pairs[:, np.arange(1, count), np.arange(count - 1)]
    described = np.concatenate([0.3 * features, own, 0.5 * steps], -1)

    all_features = np.zeros((batch, count + 1, described.shape[-1] + 1), np.float32)
    all_features[:, 1:, 1:], all_features[:, 0, 0] = described, 3
    all_pairs = np.zeros((batch, count + 1, count + 1, pairs.shape[-1]), np.float32)
    all_pairs[:, 1:, 1:] = pairs.transpose(0, 2, 1, 3)
    all_evidence = np.zeros((batch, count + 1, len(VOCABULARY)), np.float32)
    all_evidence[:, 1:, -len(TOKEN_LABEL_INDEX) :] = evidence[..., DRAWN_AS[TOKEN_LABEL_INDEX]]
    all_overlaps = np.zeros((batch, count + 1, count + 1), np.float32)
    all_overlaps[:, 1:, 1:] = overlaps
    omission = np.zeros((batch, count + 1), np.float32)
    parts = all_features, all_pairs, all_evidence, all_overlaps, omission, 0 * all_evidence
    arrays = zip(*parts, strict=True)
    return [Memory(*line) for line in arrays]
