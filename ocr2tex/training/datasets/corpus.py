"""The training data folder, read once into a cache. docs/training.md lists its files."""

from __future__ import annotations

import logging
import re
import tarfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import LABEL_INDEX
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import ACCENTS, FRACTION, ROOT, Row, walk
from ocr2tex.training.datasets.crohme import read_crohme
from ocr2tex.training.datasets.glyphs import traced_glyphs
from ocr2tex.training.datasets.pen_formula import PenFormula, load_formulas, save_formulas

logger = logging.getLogger(__name__)
TRAINING_SPLITS = ("train", "2012")
VALIDATION_SPLIT = "2013"
_SPACED_WORD = re.compile(r"\\operatorname\*? \{ (s i n|c o s|t a n|l o g|l i m) \}")
_FONTS = re.compile(r"\\(?:cal|mathcal|boldmath)\b")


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
        if not (self.cache / name).is_dir():
            plain = self.data / f"{name}.tar"
            with tarfile.open(plain if plain.exists() else self.file(f"{name}.tar.xz")) as archive:
                archive.extractall(self.cache / f"{name}.partial", filter="data")
            (self.cache / f"{name}.partial").rename(self.cache / name)
        return self.cache / name

    def crohme(self, split: str) -> list[PenFormula]:
        return self._cached(f"crohme-{split}", lambda: self._read_crohme(split))

    def traced(self, name: str, *, held_out: bool = False) -> list[PenFormula]:
        """The glyphs of ``hasy`` or ``emnist``."""
        return self._cached(
            name + "-held-out" * held_out,
            lambda: traced_glyphs(self.file(f"{name}.npz"), held_out=held_out),
        )

    @cached_property
    def training_formulas(self) -> list[PenFormula]:
        return [writing for split in TRAINING_SPLITS for writing in self.crohme(split)]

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
        paths = sorted((self.unpacked("crohme-inkml") / split).glob("*.inkml"))
        if not paths:
            raise Ocr2TexError(f"{self.data}: the CROHME data has no InkML files in {split}/")
        for path in paths:
            try:
                yield read_crohme(path.read_bytes())
            except Ocr2TexError as error:
                skipped[str(error).split(":")[0]] += 1
        for reason, count in skipped.items():
            logger.warning("CROHME %s: skipped %d of %d: %s", split, count, len(paths), reason)


def read_formula(latex: str) -> tuple[Row, ...] | None:
    """The lines of a corpus formula, or None if our symbols and structures cannot write it."""
    latex = _SPACED_WORD.sub(lambda match: "\\" + match[1].replace(" ", ""), latex)
    lines = read_latex(_FONTS.sub("", latex).replace(r"\operatorname*", ""))
    nodes = [node for line in lines for node in walk(line)]
    for node in nodes:
        hollow = not node.inside and (node.label == ROOT or node.label in ACCENTS)
        if hollow or node.label not in LABEL_INDEX or not all(map(all, node.cells)):
            return None
        if node.label == FRACTION and not (node.above and node.below):
            return None
    return lines if nodes else None
