"""The training data folder, read once into a cache. docs/training.md lists its files."""

from __future__ import annotations

import logging
import tarfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from pathlib import Path

from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation.labelled import read_lines, read_notes
from ocr2tex.training.datasets.crohme import read_crohme
from ocr2tex.training.datasets.glyphs import traced_glyphs
from ocr2tex.training.datasets.pen_formula import PenFormula, load_formulas, save_formulas
from ocr2tex.training.datasets.pen_sets import pen_glyphs, pen_words

logger = logging.getLogger(__name__)
TRAINING_SPLITS = ("train", "2012")
VALIDATION_SPLIT = "2013"
#: Further CROHME sets. The CNN trains on the matrices; it never sees the writers of 2011.
MATRICES, NEW_WRITERS = "matrices-train", "2011"
PEN_GLYPHS = ("unipen-chars", "detexify", "omniglot-latin-greek")
PEN_WORDS = ("iam-ondb-lines", "unipen-words")
#: One real page in so many is kept from all networks.
HELD_OUT_PAGES = 3


class Corpus:
    """The data sets under ``data``. What is slow to read is kept under ``cache``."""

    def __init__(self, data: Path, cache: Path) -> None:
        self.data, self.cache = data, cache
        cache.mkdir(parents=True, exist_ok=True)

    def file(self, name: str) -> Path:
        if not (self.data / name).exists():
            raise Ocr2TexError(f"{self.data / name}: missing; docs/training.md lists the data")
        return self.data / name

    def unpacked(self, name: str) -> Path:
        """The folder ``name`` of the data, or else the archive ``name.tar[.xz]``, unpacked."""
        if (self.data / name).is_dir():
            return self.data / name
        folder = self.cache / Path(name).name
        if not folder.is_dir():
            plain, unfinished = self.data / f"{name}.tar", folder.with_suffix(".partial")
            with tarfile.open(plain if plain.exists() else self.file(f"{name}.tar.xz")) as archive:
                archive.extractall(unfinished, filter="data")
            unfinished.rename(folder)
        return folder

    def has(self, name: str) -> bool:
        """A data folder made for release 0.1 lacks the later sets, and is trained on without."""
        return any((self.data / (name + end)).exists() for end in ("", ".tar", ".tar.xz"))

    def crohme(self, split: str) -> list[PenFormula]:
        if split in (MATRICES, NEW_WRITERS) and not self.has("crohme-more"):
            return []
        return self._cached(f"crohme-{split}", lambda: self._read_crohme(split))

    def glyphs(self, *, held_out: bool = False) -> dict[str, list[PenFormula]]:
        """Single glyphs by data set: those to train the CNN on, or those that are kept from it."""
        readers = {
            name: partial(traced_glyphs, self.file(f"{name}.npz"), held_out=held_out)
            for name in ("hasy", "emnist")
        } | {
            name: partial(pen_glyphs, self.unpacked(f"glyphs/{name}"), held_out=held_out)
            for name in PEN_GLYPHS
            if self.has(f"glyphs/{name}")
        }
        part = "held-out" if held_out else "glyphs"
        return {name: self._cached(f"{name}-{part}", read) for name, read in readers.items()}

    def words(self) -> list[list[PenFormula]]:
        """Handwritten words, by data set."""
        return [
            self._cached(name, partial(pen_words, self.unpacked(f"words/{name}")))
            for name in PEN_WORDS
            if self.has(f"words/{name}")
        ]

    @cached_property
    def sentences(self) -> list[str]:
        """Prose with inline ``$…$``."""
        path = self.data / "words" / "sentences.txt"
        return path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []

    @cached_property
    def real_lines(self) -> list[tuple[Path, str]]:
        """With those of the real pages, once they have been cut."""
        given = read_lines(self.unpacked("lines-train")) if self.has("lines-train") else []
        return given + (read_lines(self.page_lines) if self.page_lines.is_dir() else [])

    @property
    def page_lines(self) -> Path:
        """The folder for the lines that are cut from the real pages."""
        return self.cache / "page-lines"

    def real_pages(self, *, held_out: bool = False) -> list[tuple[Path, str]]:
        """Those to train on, or those that are kept to fit the confidences on."""
        pages = read_notes(self.unpacked("pages-train")) if self.has("pages-train") else []
        return [page for n, page in enumerate(pages) if (n % HELD_OUT_PAGES == 0) == held_out]

    @cached_property
    def training_formulas(self) -> list[PenFormula]:
        return [formula for split in (*TRAINING_SPLITS, MATRICES) for formula in self.crohme(split)]

    @cached_property
    def formulas(self) -> dict[str, list[str]]:
        """The lines of each formula file, by its name without the extension."""
        files = sorted(self.file("formulas").glob("*.txt"))
        return {path.stem: path.read_text(encoding="utf-8-sig").splitlines() for path in files}

    def _cached(self, name: str, read: Callable[[], Iterable[PenFormula]]) -> list[PenFormula]:
        path = self.cache / f"{name}.npz"
        if not path.exists():
            save_formulas(path, list(read()))
        return load_formulas(path)

    def _read_crohme(self, split: str) -> Iterator[PenFormula]:
        skipped: Counter[str] = Counter()
        archive = "crohme-more" if split in (MATRICES, NEW_WRITERS) else "crohme-inkml"
        paths = sorted((self.unpacked(archive) / split).glob("*.inkml"))
        if not paths:
            raise Ocr2TexError(f"{self.data}: the CROHME data has no InkML files in {split}/")
        for path in paths:
            try:
                yield read_crohme(path.read_bytes())
            except Ocr2TexError as error:
                skipped[str(error).split(":")[0]] += 1
        for reason, count in skipped.items():
            logger.warning("CROHME %s: skipped %d of %d: %s", split, count, len(paths), reason)
