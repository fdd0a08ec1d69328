"""The library's front: from a source to a result."""

from __future__ import annotations

import functools
import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext

import numpy as np

from ocr2tex.documents import Document, pages_of
from ocr2tex.elements import Sheet
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource, Source, naming, source_name
from ocr2tex.layout.alphabets import Alphabet, allowed_labels, class_prior
from ocr2tex.models import ModelPath, Models
from ocr2tex.modes.choice import BEAM_WIDTH, MAX_BEAM_WIDTH, mode_named
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.preset import PresetMode
from ocr2tex.pipeline.stages import Pipeline, Reading
from ocr2tex.plots.origin import Origin
from ocr2tex.result import Result

logger = logging.getLogger(__name__)


class Recognizer:
    """Loaded models and options. One instance can be shared between threads.

    Args:
        model: A folder written by ``ocr2tex train`` or ``ocr2tex finetune``. Networks that it lacks
            are the shipped ones. The decoders of several folders work as an ensemble.
        alphabet: "digits", "arithmetic", "algebra", or the symbols that can occur, in LaTeX.
        ink: Overrides for the blur, the threshold and the kernel sizes.
        beam_width: How many readings the seq2seq mode follows at once.
        pdf_text: Whether to use a PDF's own text where it is visible and sound. If not, every
            page is read as a picture.
    """

    def __init__(
        self,
        *,
        model: ModelPath | Sequence[ModelPath] | None = None,
        alphabet: Alphabet = None,
        ink: InkOptions | None = None,
        beam_width: int = BEAM_WIDTH,
        pdf_text: bool = True,
    ) -> None:
        if not isinstance(beam_width, int) or not 1 <= beam_width <= MAX_BEAM_WIDTH:
            raise Ocr2TexError(f"beam_width must be 1 to {MAX_BEAM_WIDTH}, not {beam_width!r}")
        self._ink, self._beam_width, self._pdf_text = ink or InkOptions(), beam_width, pdf_text
        self._allowed = allowed_labels(alphabet)
        self._models = Models(model)
        self._models.check()
        self._used_modes: set[str] = set()

    def load(self, mode: str = "layout") -> None:
        """Load a mode's networks now, so that an unknown mode or a damaged file is refused now."""
        self._mode(mode)

    def recognize(self, source: Source, *, mode: str = "layout") -> Result:
        """Read one image. A file of several pages is refused; ``recognize_pages`` reads those."""
        chosen = self._mode(mode)
        with naming(source_name(source)), OpenSource(source) as opened:
            if opened.count != 1:
                raise Ocr2TexError(f"has {opened.count} pages; read them with recognize_pages")
            return self._result(opened, 1, chosen)

    def recognize_pages(
        self,
        source: Source,
        *,
        mode: str = "layout",
        pages: Iterable[int] | None = None,
        keep_going: bool = False,
    ) -> Iterator[Result]:
        """Yield a result for each page of a PDF, TIFF or GIF, or the one of any other source.

        ``pages`` are the numbers of those to read, from 1. With ``keep_going``, a page that fails
        in any way gives an empty result with its ``error``, and the others are still read.
        """
        chosen, name = self._mode(mode), source_name(source)
        with naming(name), OpenSource(source) as opened:
            for number in range(1, opened.count + 1) if pages is None else pages:
                try:
                    with naming(f"page {number}") if opened.count > 1 else nullcontext():
                        result = self._result(opened, number, chosen)
                except Exception as error:
                    if not keep_going:
                        raise
                    known = isinstance(error, Ocr2TexError)
                    cause = error if known else f"page {number}: failed: {error!r}"
                    result = Result(error=f"{name}: {cause}")
                yield result

    def recognize_document(
        self, *sources: Source, mode: str = "layout", keep_going: bool = False
    ) -> Document:
        """Read every page of the sources, in their order, into one document.

        With ``keep_going``, a page or a file that fails is a page with its ``error``.
        """

        def results(source: Source) -> Iterator[Result]:
            try:
                yield from self.recognize_pages(source, mode=mode, keep_going=keep_going)
            except Ocr2TexError as error:
                if not keep_going:
                    raise
                yield Result(error=str(error))

        self.load(mode)
        read = (
            (source_name(source), number, result)
            for source in _listed(sources)
            for number, result in enumerate(results(source), 1)
        )
        return Document(tuple(pages_of(read)))

    def _mode(self, name: str) -> Mode | PresetMode:
        mode = mode_named(name, self._models, self._allowed, self._beam_width)
        if name not in self._used_modes and self._models.is_idle_in(name):
            logger.warning("warning: the model has no network of its own for the %s mode", name)
        self._used_modes.add(name)
        return mode

    def _result(self, opened: OpenSource, number: int, mode: Mode | PresetMode) -> Result:
        if number not in range(1, opened.count + 1):
            raise Ocr2TexError(f"no such page: they go from 1 to {opened.count}")
        picture, models = opened.page(number - 1, with_text=self._pdf_text), self._models
        if isinstance(mode, PresetMode):
            inks = find_inks(picture.pixels, models.finder, self._ink)
            lines, attention = mode.read(picture, inks[0]) if inks else ([], [])
            reading = Reading([], [], Sheet())
        else:
            reading = Pipeline(models, mode, self._ink, class_prior(self._allowed)).read(picture)
            lines = [scored.line for scored in reading.lines]
            attention = [step for scored in reading.lines for step in scored.attention]
        origin = Origin(
            opened.content, number - 1, self._ink, models.folders, reading.sheet.turns, attention
        )
        # One line has no structure that its sheet could tell of.
        sheet = reading.sheet if len(lines) > 1 or reading.sheet.figures else Sheet()
        return Result(tuple(lines), origin, unread=tuple(reading.unread), sheet=sheet)


def recognize(source: Source, *, mode: str = "layout", alphabet: Alphabet = None) -> Result:
    """Read the mathematics and the words in one image, with the shipped models.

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
    source: Source,
    *,
    mode: str = "layout",
    alphabet: Alphabet = None,
    pages: Iterable[int] | None = None,
    keep_going: bool = False,
) -> Iterator[Result]:
    """Like ``recognize``, for each page. ``Recognizer.recognize_pages`` has the other arguments."""
    recognizer = _shipped(hashable(alphabet))
    return recognizer.recognize_pages(source, mode=mode, pages=pages, keep_going=keep_going)


def recognize_document(
    *sources: Source, mode: str = "layout", keep_going: bool = False, pdf_text: bool = True
) -> Document:
    """Read all pages of one or more files into a document, with the shipped models.

    >>> recognize_document("week-1.pdf", "board.jpg").save("notes.md")  # doctest: +SKIP

    ``Recognizer`` and ``Recognizer.recognize_document`` explain the arguments.
    """
    recognizer = _shipped(None) if pdf_text else _shipped(None, False)
    return recognizer.recognize_document(*sources, mode=mode, keep_going=keep_going)


def _listed(sources: Sequence[Source]) -> Sequence[Source]:
    """One list of files stands for those files. A list of points or strokes is a pen's source."""
    only = sources[0] if len(sources) == 1 else None
    if isinstance(only, list | tuple) and only:
        is_stroke = isinstance(only[0], list | tuple) or np.shape(only[0])[1:] in ((2,), (3,))
        return sources if is_stroke else only
    return sources


def hashable(alphabet: Alphabet) -> str | frozenset[str] | None:
    return alphabet if alphabet is None or isinstance(alphabet, str) else frozenset(alphabet)


@functools.lru_cache(maxsize=8)
def _shipped(alphabet: Alphabet, pdf_text: bool = True) -> Recognizer:
    return Recognizer(alphabet=alphabet, pdf_text=pdf_text)
