"""The pipeline from a source to a result."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from contextlib import nullcontext

import numpy as np

from ocr2tex.drawing.origin import Origin
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.extraction import Ink, ink_variants
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Document, Page, Source, naming, source_name
from ocr2tex.layout.alphabets import Alphabet, allowed_labels, class_prior
from ocr2tex.modes.choice import MAX_BEAM_WIDTH, reader_for
from ocr2tex.modes.doubt import plausible, surest
from ocr2tex.modes.models import ModelPath, Models
from ocr2tex.modes.preset import PresetReader
from ocr2tex.modes.reader import Reader
from ocr2tex.modes.scored_line import ScoredLine, clipped, source_boxes
from ocr2tex.page.lines import find_lines
from ocr2tex.result import Result
from ocr2tex.segmentation.shortlist import shortlist_symbols


class Recognizer:
    """Loaded models and options. One instance can be shared between threads.

    Args:
        model: A folder written by ``ocr2tex train`` or ``ocr2tex finetune``. Networks that it lacks
            are the shipped ones. The decoders of several folders work as an ensemble.
        alphabet: "digits", "arithmetic", "algebra", or the symbols that can occur, in LaTeX.
        ink: Overrides for the blur, the threshold and the kernel sizes.
        beam_width: How many readings the seq2seq mode follows at once.
    """

    def __init__(
        self,
        *,
        model: ModelPath | Sequence[ModelPath] | None = None,
        alphabet: Alphabet = None,
        ink: InkOptions | None = None,
        beam_width: int = 5,
    ) -> None:
        if not isinstance(beam_width, int) or not 1 <= beam_width <= MAX_BEAM_WIDTH:
            raise Ocr2TexError(f"beam_width must be 1 to {MAX_BEAM_WIDTH}, not {beam_width!r}")
        self._ink, self._beam_width = ink or InkOptions(), beam_width
        self._allowed = allowed_labels(alphabet)
        self._prior = class_prior(self._allowed)
        self._models = Models(model)
        self._models.check()

    def recognize(self, source: Source, *, mode: str = "layout") -> Result:
        """Read one image. A file of several pages is refused; ``recognize_pages`` reads those."""
        reader = self._reader(mode)
        with naming(source_name(source)), Document(source) as document:
            if document.count != 1:
                raise Ocr2TexError(f"has {document.count} pages; read them with recognize_pages")
            return self._result(document, 0, reader)

    def recognize_pages(self, source: Source, *, mode: str = "layout") -> Iterator[Result]:
        """Yield a result for each page of a PDF, TIFF or GIF, or the one of any other source."""
        reader = self._reader(mode)
        with naming(source_name(source)), Document(source) as document:
            for index in range(document.count):
                with naming(f"page {index + 1}") if document.count > 1 else nullcontext():
                    result = self._result(document, index, reader)
                yield result

    def _reader(self, mode: str) -> Reader | PresetReader:
        return reader_for(mode, self._models, self._allowed, self._beam_width)

    def _result(self, document: Document, index: int, reader: Reader | PresetReader) -> Result:
        page = document.page(index)
        if isinstance(reader, PresetReader):
            lines, attention = reader.read(page, self._ink), []
        else:
            scored = self._read(page, reader)
            lines, attention = [s.line for s in scored], [a for s in scored for a in s.attention]
        if (page.to_source == np.eye(2, 3)).all():
            lines = [clipped(line, *page.pixels.shape[1::-1]) for line in lines]
        return Result(tuple(lines), Origin(document.content, index, self._ink, attention))

    def _read(self, page: Page, reader: Reader) -> list[ScoredLine]:
        inks = ink_variants(page.pixels, self._ink)
        return surest(self._read_ink(ink, page, reader) for ink in inks)

    def _read_ink(self, ink: Ink, page: Page, reader: Reader) -> list[ScoredLine]:
        to_source = page.to_source @ np.vstack([ink.to_source, (0, 0, 1)])
        scored = []
        for line in find_lines(ink):
            shortlist = shortlist_symbols(line, self._models.classifier, self._prior)
            scored += reader.read(shortlist, source_boxes(shortlist, line, to_source))
        return plausible(scored)


def recognize(source: Source, *, mode: str = "layout", alphabet: Alphabet = None) -> Result:
    """Read the handwritten mathematics in one image, with the shipped models.

    Args:
        source: A path, the bytes of a file, a binary file, a PIL image, a NumPy array, or a list
            of pen strokes, each a list of (x, y) points.
        mode: "layout", "seq2seq", or "combined", which runs both.
        alphabet: "digits", "arithmetic", "algebra", or the symbols that can occur, in LaTeX.

    Raises:
        Ocr2TexError: The source cannot be read. The message names it and the cause.
    """
    return _shipped(hashable(alphabet)).recognize(source, mode=mode)


def recognize_pages(
    source: Source, *, mode: str = "layout", alphabet: Alphabet = None
) -> Iterator[Result]:
    """Like ``recognize``, but yields a result for each page of a PDF, TIFF or GIF."""
    return _shipped(hashable(alphabet)).recognize_pages(source, mode=mode)


def hashable(alphabet: Alphabet) -> str | frozenset[str] | None:
    return alphabet if alphabet is None or isinstance(alphabet, str) else frozenset(alphabet)


@functools.lru_cache(maxsize=8)
def _shipped(alphabet: Alphabet) -> Recognizer:
    return Recognizer(alphabet=alphabet)
