"""Runs one trained decoder step by step, without TensorFlow."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seq2seq.memory import Memory
from symbol_cnn.networks.folder import ModelError, NetworkFolder
from symbol_cnn.networks.scores import spread
from symbol_cnn.networks.threads import run_network

KIND = "seq2seq"
ENCODE, ATTEND, EMIT = "encode.onnx", "attend.onnx", "emit.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: The logit of a token that a decoder was not trained on.
UNKNOWN_TOKEN = -1e4


class TrainedDecoder:
    """A decoder's folder, loaded. ``encoder`` is the checksum of the CNN that will feed it."""

    def __init__(self, folder: Path, vocabulary: tuple[str, ...], encoder: str) -> None:
        self.folder = NetworkFolder.open(folder, KIND)
        #: Where its own tokens stand in ``vocabulary``, and the way back. It writes no others.
        self.places = self.folder.places(vocabulary)
        if self.folder.settings.get("sizes", {}).get("tokens") != len(self.places):
            raise ModelError(f"{folder}: the manifest lists other classes than its network has")
        self.own = spread(np.arange(len(self.places), dtype="i4"), self.places, len(vocabulary), 0)
        if (wanted := self.folder.settings.get("encoder")) != encoder:
            raise ModelError(
                f"{folder}: this decoder was trained on the symbol CNN {str(wanted)[:12]}, not on "
                f"{encoder[:12]}; keep that CNN's folder beside it, or train the decoder again"
            )
        self.graphs = {name: self.folder.session(name) for name in (ENCODE, ATTEND, EMIT)}

    def start(self, memory: Memory) -> Decoding:
        # The decoders of release 0.1 take no pairs.
        names = [given.name for given in self.graphs[ENCODE].get_inputs()]
        feed = {name: getattr(memory, name)[None] for name in names}
        return Decoding(self, *run_network(self.graphs[ENCODE], feed))


@dataclass
class Decoding:
    """One decoder at work on one line, with an LSTM state for each hypothesis."""

    decoder: TrainedDecoder
    memory: np.ndarray
    keys: np.ndarray
    h: np.ndarray
    c: np.ndarray
    _hidden: np.ndarray | None = None

    def attend(
        self, parents: np.ndarray, tokens: np.ndarray, before: np.ndarray, places: np.ndarray
    ) -> np.ndarray:
        """Step on from the hypotheses ``parents``. Returns attention energies (hypotheses, n)."""
        feed = {
            "tokens": self.decoder.own[tokens],
            "read": self.memory[0, before],
            "keys": self.keys,
            "places": places,
        }
        feed |= {"h": self.h[parents], "c": self.c[parents]}
        self.h, self.c, energies, self._hidden = run_network(self.decoder.graphs[ATTEND], feed)
        return energies

    def emit(
        self, hypotheses: np.ndarray, positions: np.ndarray, evidence: np.ndarray
    ) -> np.ndarray:
        """Token logits for each pair of a hypothesis and a position."""
        assert self._hidden is not None
        decoder = self.decoder
        feed = {"h": self.h[hypotheses], "read": self.memory[0, positions]}
        feed |= {
            "evidence": evidence[:, decoder.places],
            "seen": self._hidden[hypotheses, positions],
        }
        (logits,) = run_network(decoder.graphs[EMIT], feed)
        return spread(logits, decoder.places, len(decoder.own), UNKNOWN_TOKEN)
