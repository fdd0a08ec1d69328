"""The pipeline from a source to a result."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence
from contextlib import nullcontext

import numpy as np

from ocr2tex.drawing.origin import Origin
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink import finder
from ocr2tex.ink.extraction import Ink, find_inks, ink_variants, with_strokes
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Document, Page, Source, naming, source_name
from ocr2tex.layout.alphabets import Alphabet, allowed_labels, class_prior
from ocr2tex.modes.choice import MAX_BEAM_WIDTH, reader_for
from ocr2tex.modes.doubt import Attempt, attempt_of, has_words, most_legible, surer, surest
from ocr2tex.modes.glance import Glance, is_wordless_line, whole_line
from ocr2tex.modes.models import ModelPath, Models
from ocr2tex.modes.preset import PresetReader
from ocr2tex.modes.reader import Reader
from ocr2tex.modes.redrawing import REDRAWN_BELOW, redrawings
from ocr2tex.modes.scored_line import ScoredLine, clipped, source_boxes
from ocr2tex.page.contours import find_contours, then
from ocr2tex.page.lines import LevelLine, find_lines
from ocr2tex.page.orientation import Facing, facings, upright_variants
from ocr2tex.page.parts import parts_of
from ocr2tex.page.runs import find_runs
from ocr2tex.result import Result
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.words.separation import check_prose, find_words
from symbol_cnn.networks.threads import taking_turns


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
        self._words = alphabet is None  # An alphabet says that there are none.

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
            inks = find_inks(page.pixels, self._models.finder, self._ink)
            lines, best = reader.read(page, inks[0]) if inks else [], Attempt()
        else:
            best = self._read(page, reader)
            lines = [scored.line for scored in best.lines]
        attention = [step for scored in best.lines for step in scored.attention]
        origin = Origin(
            document.content, index, self._ink, attention, self._models.folders[finder.KIND]
        )
        inside, unread = clipped(lines, best.unread, page)
        return Result(inside, origin, unread=unread)

    def _read(self, page: Page, reader: Reader) -> Attempt:
        """Ink, which way is up, and then the ink made in other ways if that reads badly."""
        variants = ink_variants(page.pixels, self._models.finder, self._ink)
        if not (inks := with_strokes(next(variants), page.strokes)):
            return Attempt()
        if whole := whole_line(inks):
            return self._read_short(whole, inks[0], page, reader)
        first = self._upright(Facing.of(inks, 0, self._models.page), page, reader)
        if inks[0].seen is None:  # A drawing has no other inks.
            return first
        if first.turns:
            variants = upright_variants(page.pixels, first.turns, self._models.finder, self._ink)
        others = (Facing.of(other, 0, self._models.page) for other in variants if other)
        attempts = (self._attempt(facing, page, reader) for facing in others)
        return surest(next(attempts, first) if first.turns else first, attempts)

    def _read_short(self, whole: LevelLine, ink: Ink, page: Page, reader: Reader) -> Attempt:
        """A short drawing: at a glance, as a page if the gate says so, and redrawn if in doubt."""
        glance = self._glance(whole, ink, page, reader)
        level = functools.cache(lambda: Facing.of([ink], 0, self._models.page))
        passes = self._models.gate.passes(glance, ink.unit, level)
        best = glance.attempt if passes else self._as_page(glance, level(), page, reader)
        if best.turns or not is_wordless_line(best):
            return best
        others = (self._glance(line, ink, page, reader).attempt for line in redrawings(whole))
        return surest(best, others, REDRAWN_BELOW)

    def _glance(self, whole: LevelLine, ink: Ink, page: Page, reader: Reader) -> Glance:
        lines = self._read_line(whole, ink, page, reader)
        return Glance(whole, lines, attempt_of(lines, [(ink, np.zeros((0, 2)))], page))

    def _as_page(self, glance: Glance, level: Facing, page: Page, reader: Reader) -> Attempt:
        """The page stages' reading, unless that is plain and the glance is clearly surer."""
        best = self._upright(level, page, reader, glance)
        plain = not best.turns and not any(map(has_words, best.lines))
        return surer(best, glance.attempt) if plain and len(glance.attempt.lines) == 1 else best

    def _upright(
        self, level: Facing, page: Page, reader: Reader, known: Glance | None = None
    ) -> Attempt:
        read = functools.partial(self._attempt, page=page, reader=reader, known=known)
        if page.strokes is not None:  # A pen knows which way is up.
            return read(level)
        return most_legible(facings(level, self._models.page), read)

    def _attempt(
        self, facing: Facing, page: Page, reader: Reader, known: Glance | None = None
    ) -> Attempt:
        scored, drawings = list[ScoredLine](), []
        for ink, page_map in facing.regions:
            runs, drawing = find_runs(ink, page_map)
            drawings.append((ink, drawing))
            check_prose(lines := find_lines(runs, ink, page_map), sum(r.marks for r in runs), ink)
            if known and not facing.turns and len(lines) == 1 and lines[0].is_like(known.whole):
                scored += known.lines
            else:
                work = functools.partial(self._read_line, ink=ink, page=page, reader=reader)
                scored += itertools.chain(*taking_turns(work, lines, LevelLine.length))
        return attempt_of(scored, drawings, page, facing.turns)

    def _read_line(
        self, level: LevelLine, ink: Ink, page: Page, reader: Reader
    ) -> list[ScoredLine]:
        marks, scored = find_contours(level.mask, ink.dilation, ink.marks), []
        words, taken = (
            find_words(level, marks, ink) if self._words else ([], np.zeros(len(marks), bool))
        )
        for line in parts_of(level, marks, (~taken).nonzero()[0], words, ink):
            shortlist = shortlist_symbols(line, self._models.judges, self._prior)
            to_source = then(then(line.to_ink, ink.to_source), page.to_source)
            scored += reader.read(shortlist, source_boxes(shortlist, to_source))
        return scored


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
    source: Source, *, mode: str = "layout", alphabet: Alphabet = None
) -> Iterator[Result]:
    """Like ``recognize``, but yields a result for each page of a PDF, TIFF or GIF."""
    return _shipped(hashable(alphabet)).recognize_pages(source, mode=mode)


def hashable(alphabet: Alphabet) -> str | frozenset[str] | None:
    return alphabet if alphabet is None or isinstance(alphabet, str) else frozenset(alphabet)


@functools.lru_cache(maxsize=8)
def _shipped(alphabet: Alphabet) -> Recognizer:
    return Recognizer(alphabet=alphabet)
