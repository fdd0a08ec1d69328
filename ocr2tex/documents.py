"""What reading whole pages returns."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ocr2tex.document.blocks import Block, Page, Passage, Span
from ocr2tex.document.composing import Composer
from ocr2tex.document.markdown import write_markdown
from ocr2tex.document.stored import pages_as_dict, pages_of_dict
from ocr2tex.document.tex import TEX_END, TEX_START, write_tex
from ocr2tex.document.typst import write_typst_markup
from ocr2tex.document.writing import Saver, joined, saver_beside
from ocr2tex.elements import Box
from ocr2tex.errors import Ocr2TexError
from ocr2tex.result import Result

#: By the suffix of a file.
NOTATIONS = {".md": "markdown", ".tex": "tex", ".typ": "typst", ".json": "json"}
WRITERS = {"markdown": write_markdown, "tex": write_tex, "typst": write_typst_markup}


@dataclass(frozen=True)
class Document:
    """Pages of blocks. In its texts a figure is only marked; ``save`` also writes the pictures."""

    pages: tuple[Page, ...] = ()

    @classmethod
    def from_results(cls, results: Iterable[Result]) -> Document:
        """Of one result for each page."""
        return cls(tuple(pages_of(("", n, result) for n, result in enumerate(results, 1))))

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(block for page in self.pages for block in page.blocks)

    @property
    def markdown(self) -> str:
        return self.written("markdown")

    @property
    def tex(self) -> str:
        """A whole LaTeX document."""
        return self.written("tex")

    @property
    def typst(self) -> str:
        return self.written("typst")

    def save(self, path: str | os.PathLike[str]) -> None:
        """As .md, .tex, .typ or .json. Figures go into a folder beside it, or into the JSON."""
        path = Path(path)
        if not (notation := NOTATIONS.get(path.suffix.lower())):
            raise Ocr2TexError(f"{path}: expected a name that ends in {', '.join(NOTATIONS)}")
        try:
            text = self.written(notation, saver_beside(path))
            path.write_text(text, encoding="utf-8", errors="backslashreplace")
        except OSError as error:
            raise Ocr2TexError(f"{path}: cannot be written: {error.strerror}") from error

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, which ``from_dict`` reads back. docs/formats.md describes it."""
        return pages_as_dict(self.pages)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Document:
        return cls(pages_of_dict(data))

    def __str__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown

    def written(self, notation: str, save: Saver | None = None) -> str:
        """As "markdown", "tex", "typst" or "json". ``save`` keeps a figure and gives its path."""
        if notation == "json":
            return json.dumps(self.to_dict()) + "\n"
        blocks = joined(block for page in self.pages for block in shown_blocks(page))
        body = WRITERS[notation](blocks, save)
        return TEX_START + body + TEX_END if notation == "tex" else body + "\n" * bool(body)


def pages_of(results: Iterable[tuple[str, int, Result]]) -> Iterator[Page]:
    """From each page's source, number and result."""
    composer = Composer()
    for source, number, result in results:
        blocks = composer.blocks(result.lines, result.sheet)
        yield Page(blocks, source, number, result.unread, result.error)


def shown_blocks(page: Page) -> tuple[Block, ...]:
    """A page that could not be read leaves a sentence that says so."""
    if page.error and not page.blocks:
        return (text_block("paragraph", f"(Page {page.number} could not be read.)"),)
    return page.blocks


def text_block(kind: str, text: str, level: int = 0) -> Block:
    """One that is not on any page."""
    nowhere = Box(0, 0, 0, 0)
    span = Span(text, "math" if kind == "display" else "text")
    return Block(kind, nowhere, 1.0, (Passage((span,), nowhere, 1.0),), level=level)
