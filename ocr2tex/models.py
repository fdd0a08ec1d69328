"""Model folders: a subfolder for each network, and the shipped one for any that is missing."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink import finder
from ocr2tex.ink.finder import Finder
from ocr2tex.layout import network
from ocr2tex.markup.decoder_tokens import VOCABULARY
from ocr2tex.page import network as page
from ocr2tex.page.network import PageNetwork
from ocr2tex.reader import network as reader
from ocr2tex.reader.network import LineReader
from ocr2tex.words.lexicon import Lexicon
from seq2seq import runtime
from seq2seq.presets import runtime as presets
from seq2seq.presets.catalogue import OCR
from symbol_cnn import ModelError, SymbolClassifier, classifier
from symbol_cnn.networks.folder import KERAS_WEIGHTS, NetworkFolder

SHIPPED = {
    module.KIND: module.SHIPPED for module in (finder, page, reader, classifier, network, runtime)
}
#: Networks that release 0.2 had. A folder may hold them, and they are passed over.
RETIRED = ("gate", "scout", "referee")
_LOADED_AS = {
    finder.KIND: ["finder"], page.KIND: ["page"], reader.KIND: ["reader", "lexicon"],
    classifier.KIND: ["classifier"], network.KIND: ["scorer"], runtime.KIND: ["decoders"],
    presets.KIND: ["preset"],
}  # fmt: skip
ModelPath = str | os.PathLike[str]


class Models:
    """The networks of a model folder, loaded when first used.

    Of several folders, the first gives the CNN and the layout network, and each gives a decoder.
    """

    def __init__(self, model: ModelPath | Sequence[ModelPath] | None = None) -> None:
        paths = [model] if isinstance(model, str | os.PathLike) else list(model or ())
        self._own = [_own_folders(Path(path)) for path in paths] or [{}]
        self.folders: dict[str, Path] = SHIPPED | self._own[0]
        if classifier.KIND not in self._own[0]:
            self.folders[classifier.KIND] = _encoder_of(self._own[0].get(runtime.KIND))

    def check(self) -> None:
        """Load the networks that the user gave, so that a bad folder is refused at once."""
        for kind in sorted({kind for own in self._own for kind in own}):
            for name in _LOADED_AS.get(kind, ()):
                getattr(self, name)

    def is_idle_in(self, mode: str) -> bool:
        """Whether the user gave a model, and none of what is new in it runs in that mode."""
        unused = {"layout": runtime.KIND, "seq2seq": network.KIND}.get(mode)
        own = {kind: path for folders in self._own for kind, path in folders.items()}
        # A decoder brings a copy of the CNN that it was trained on.
        if runtime.KIND in own and classifier.KIND in own:
            shipped = (
                NetworkFolder.open(path, classifier.KIND)
                for path in (classifier.SHIPPED, *classifier.EARLIER)
            )
            if self.classifier.checksum in (folder.checksum(KERAS_WEIGHTS) for folder in shipped):
                del own[classifier.KIND]
        return bool(own) and own.keys() <= {unused, *RETIRED}

    @cached_property
    def finder(self) -> Finder:
        with _refusing():
            return Finder(self.folders[finder.KIND])

    @cached_property
    def page(self) -> PageNetwork:
        with _refusing():
            return PageNetwork(self.folders[page.KIND])

    @cached_property
    def reader(self) -> LineReader:
        with _refusing():
            return LineReader(self.folders[reader.KIND])

    @cached_property
    def lexicon(self) -> Lexicon:
        with _refusing():
            return Lexicon(NetworkFolder.open(self.folders[reader.KIND], reader.KIND))

    @cached_property
    def classifier(self) -> SymbolClassifier:
        with _refusing():
            return SymbolClassifier(self.folders[classifier.KIND])

    @cached_property
    def scorer(self) -> network.LayoutScorer:
        with _refusing():
            return network.LayoutScorer(self.folders[network.KIND])

    @cached_property
    def decoders(self) -> list[runtime.TrainedDecoder]:
        folders = [own.get(runtime.KIND, runtime.SHIPPED) for own in self._own]
        with _refusing():
            return [
                runtime.TrainedDecoder(f, VOCABULARY, self.classifier.checksum) for f in folders
            ]

    @cached_property
    def preset(self) -> presets.LeftToRightOcr | list[presets.TrainedPreset] | None:
        """The reference system in the folders, if that is what they hold."""
        paths = [own[presets.KIND] for own in self._own if presets.KIND in own]
        if paths and len(paths) < len(self._own):
            raise Ocr2TexError(f"{paths[0]}: a preset forms an ensemble with other presets only")
        with _refusing():
            for folder in (NetworkFolder.open(path, presets.KIND) for path in paths):
                if folder.settings.get("preset") == OCR:
                    if len(paths) > 1:
                        raise Ocr2TexError(f"{folder.path}: this OCR has no decoder to ensemble")
                    return presets.LeftToRightOcr(folder)
            folders = [NetworkFolder.open(path, presets.KIND) for path in paths]
            return [presets.TrainedPreset(folder, VOCABULARY) for folder in folders] or None


def _encoder_of(decoder: Path | None) -> Path:
    """The shipped CNN, or the one of an earlier release if ``decoder`` was trained on that."""
    if decoder:
        with _refusing():
            wanted = NetworkFolder.open(decoder, runtime.KIND).settings.get("encoder")
        for path in classifier.EARLIER:
            if NetworkFolder.open(path, classifier.KIND).checksum(KERAS_WEIGHTS) == wanted:
                return path
    return classifier.SHIPPED


def _own_folders(path: Path) -> dict[str, Path]:
    if not path.is_dir():
        raise Ocr2TexError(f"{path}: no such model folder")
    kinds = (*SHIPPED, presets.KIND, *RETIRED)
    if not (own := {kind: path / kind for kind in kinds if (path / kind).is_dir()}):
        raise Ocr2TexError(f"{path}: not a model folder: it holds none of {', '.join(SHIPPED)}")
    return own


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise Ocr2TexError(str(error)) from error
