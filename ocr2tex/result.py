"""What recognition returns."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from PIL import Image

from ocr2tex.document.blocks import Block
from ocr2tex.document.composing import Composer
from ocr2tex.document.markdown import write_markdown
from ocr2tex.document.tex import TEX_END, TEX_START, write_tex
from ocr2tex.document.typst import write_typst_markup
from ocr2tex.elements import UNREAD_CHANCE, Answer, Box, Line, Sheet, Symbol
from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.markup.fonts import without_roman
from ocr2tex.markup.grids import in_column, is_rule
from ocr2tex.markup.labels import check_tree
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.markup.stored import line_as_dict, line_of_dict, sheet_as_dict, sheet_of_dict
from ocr2tex.markup.symbols import tree_of
from ocr2tex.markup.tree import Relation, Row, numbered, to_edges
from ocr2tex.markup.typed import read_typed
from ocr2tex.markup.typst import render_typst, write_typst
from ocr2tex.markup.words import has_prose
from ocr2tex.plots.attention import draw_attention
from ocr2tex.plots.boxes import draw_boxes
from ocr2tex.plots.origin import Origin
from ocr2tex.plots.stages import draw_stages

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """The lines of one page, in reading order. No writing gives no lines, and empty LaTeX.

    ``unread`` has the boxes of writing that was seen but is in no line. ``error`` says why a page
    that ``recognize_pages`` went on past could not be read. ``sheet`` has its figures and tables.
    """

    lines: tuple[Line, ...] = ()
    _origin: Origin | None = field(default=None, repr=False, compare=False)
    unread: tuple[Box, ...] = field(default=(), kw_only=True)
    error: str | None = field(default=None, kw_only=True)
    sheet: Sheet = field(default=Sheet(), kw_only=True)

    @property
    def latex(self) -> str:
        """Valid in math mode, without dollar signs. Several lines are ``gathered``."""
        return write_latex(rows_of(self))

    @property
    def confidence(self) -> float:
        """The chance that the whole of ``latex`` is right; 0 for an empty result."""
        chance = math.prod(line.confidence for line in self.lines) if self.lines else 0.0
        return chance * UNREAD_CHANCE if self.unread else chance

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(symbol for line in self.lines for symbol in line.symbols)

    @property
    def mathml(self) -> str:
        """Presentation MathML. Pasted into Word, it becomes an equation."""
        return write_mathml(rows_of(self))

    @property
    def typst(self) -> str:
        """Typst math, without dollar signs. For a page with words, Typst markup."""
        rows = rows_of(self)
        return write_typst_markup(self._blocks()) if has_prose(rows) else write_typst(rows)

    @property
    def markdown(self) -> str:
        """The page's writing, as a ``Document`` has it. A formula is a ``$$`` block."""
        return write_markdown(self._blocks())

    @property
    def tex(self) -> str:
        """A whole LaTeX document."""
        return TEX_START + write_tex(self._blocks()) + TEX_END

    def preview(self) -> Image.Image:
        """The formula or the page, typeset. Needs the preview extra."""
        width = "16cm" if has_prose(rows_of(self)) else "auto"
        return render_typst(write_typst_markup(self._blocks()), width)

    def _blocks(self) -> tuple[Block, ...]:
        return Composer().blocks(self.lines, replace(self.sheet, figures=()))

    def to_sympy(self) -> Any:
        """A SymPy expression or relation; a ``Tuple`` of them for several. Needs the solve extra.

        Raises:
            Ocr2TexError: The notation is not supported, or has no value.
        """
        return import_extra("ocr2tex.solving.relations", "solve", "Solving").to_sympy(
            list(map(without_roman, rows_of(self)))
        )

    def solve(self, *, seconds: float = 10) -> tuple[Answer, ...]:
        """An answer for each statement, or one for a system, each within ``seconds``."""
        return import_extra("ocr2tex.solving.solver", "solve", "Solving").solve(
            list(map(without_roman, rows_of(self))), seconds
        )

    def __str__(self) -> str:
        return self.latex

    def __repr__(self) -> str:
        return f"Result(latex={self.latex!r}, confidence={self.confidence:.3f})"

    def _repr_latex_(self) -> str | None:
        return f"$${self.latex}$$" if self.lines else None

    def draw(self, *, stages: bool = False) -> Image.Image:
        """The input with each symbol's box, label and confidence.

        With ``stages``, the blur, threshold, dilation and contours are shown above it.
        """
        origin = self._drawable()
        page = origin.load()
        boxes = draw_boxes(self.lines, self.unread, page)
        return draw_stages(page, origin, boxes) if stages else boxes

    def draw_attention(self) -> Image.Image:
        """For the seq2seq mode: where the decoder looked as it wrote each token."""
        return draw_attention(self._drawable())

    def _drawable(self) -> Origin:
        if self._origin is None:
            raise Ocr2TexError("this result has no image to draw on; recognize() keeps one")
        return self._origin

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, which ``from_dict`` reads back. docs/formats.md describes it."""

        whole = {"latex": self.latex, "confidence": self.confidence}
        return {
            "format_version": FORMAT_VERSION,
            **whole,
            "lines": list(map(line_as_dict, self.lines)),
            "unread": list(map(list, self.unread)),
            **({"error": self.error} if self.error else {}),
            **({"sheet": sheet_as_dict(self.sheet)} if self.sheet != Sheet() else {}),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """The result that ``to_dict`` gave, in this version or an earlier one.

        The LaTeX is written anew from the symbols, so changing a label corrects the result.
        """
        try:
            if (version := data["format_version"]) > FORMAT_VERSION:
                raise Ocr2TexError(f"result format {version} needs a newer ocr2tex")
            return cls(
                tuple(map(line_of_dict, data["lines"])),
                unread=tuple(Box(*map(int, box)) for box in data.get("unread", ())),
                error=str(data["error"]) if data.get("error") else None,
                sheet=sheet_of_dict(data["sheet"]) if "sheet" in data else Sheet(),
            )
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise Ocr2TexError(f"not an ocr2tex result: {error!r}") from error

    @classmethod
    def from_latex(cls, text: str) -> Result:
        """A result of typed or corrected LaTeX, to convert or solve. Its boxes are empty.

        Raises:
            Ocr2TexError: The LaTeX is malformed, too long or too deep, or has an unknown symbol.
        """
        rows = read_typed(text)
        try:
            lines = [rows] if any(map(is_rule, rows)) else [(row,) for row in rows]
            return cls(tuple(map(_typed_line, lines)))
        except ValueError as error:
            raise Ocr2TexError(str(error)) from error


def rows_of(result: Result) -> list[Row]:
    """The tree of each line. Its nodes' symbols index the line's."""
    return [row for line in result.lines for row in in_column(tree_of(line.symbols))]


def _typed_line(rows: Sequence[Row]) -> Line:
    nowhere = Box(0, 0, 0, 0)
    symbols = tuple(
        Symbol(
            label, nowhere, 1.0, (), None if parent < 0 else parent, Relation(relation).name.lower()
        )
        for label, (parent, relation) in zip(*to_edges(numbered(rows)), strict=True)
    )
    check_tree([(s.label, s.parent, Relation[s.relation.upper()]) for s in symbols])
    return Line(write_latex(rows), nowhere, 1.0, symbols)
