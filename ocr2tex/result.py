"""What recognition returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from PIL import Image

from ocr2tex.drawing.attention import draw_attention
from ocr2tex.drawing.boxes import draw_boxes
from ocr2tex.drawing.origin import Origin
from ocr2tex.drawing.stages import draw_stages
from ocr2tex.elements import Alternative, Answer, Box, Line, Symbol
from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.markup.documents import TEX_END, TEX_START, markdown_display, tex_display
from ocr2tex.markup.labels import check_tree
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.markup.tree import Relation, Row, from_edges
from ocr2tex.markup.typst import render_typst, write_typst

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """The lines of one page, in reading order. No writing gives no lines, and empty LaTeX."""

    lines: tuple[Line, ...] = ()
    _origin: Origin | None = field(default=None, repr=False, compare=False)

    @property
    def latex(self) -> str:
        """Valid in math mode, without dollar signs. Several lines are ``gathered``."""
        return write_latex(rows_of(self))

    @property
    def confidence(self) -> float:
        """The chance that the whole of ``latex`` is right; 0 for an empty result."""
        return math.prod(line.confidence for line in self.lines) if self.lines else 0.0

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(symbol for line in self.lines for symbol in line.symbols)

    @property
    def mathml(self) -> str:
        """Presentation MathML. Pasted into Word, it becomes an equation."""
        return write_mathml(rows_of(self))

    @property
    def typst(self) -> str:
        """Typst math, without dollar signs."""
        return write_typst(rows_of(self))

    @property
    def markdown(self) -> str:
        return markdown_display(self.latex)

    @property
    def tex(self) -> str:
        """A whole LaTeX document."""
        return TEX_START + tex_display(self.latex) + TEX_END

    def preview(self) -> Image.Image:
        """The formula, typeset. Needs the preview extra."""
        return render_typst(self.typst)

    def to_sympy(self) -> Any:
        """A SymPy expression or relation; a ``Tuple`` of them for several. Needs the solve extra.

        Raises:
            Ocr2TexError: The notation is not supported, or has no value.
        """
        return import_extra("ocr2tex.solving.problems", "solve", "Solving").to_sympy(rows_of(self))

    def solve(self, *, seconds: float = 10) -> tuple[Answer, ...]:
        """An answer for each line, or one for a system of equations, each within ``seconds``."""
        return import_extra("ocr2tex.solving.solver", "solve", "Solving").solve(
            rows_of(self), seconds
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
        boxes = draw_boxes(self.lines, page)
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

        def plain(part: Line | Symbol) -> dict[str, Any]:
            others = [dict(vars(other)) for other in part.alternatives]
            return {**vars(part), "box": list(part.box), "alternatives": others}

        lines = [{**plain(line), "symbols": list(map(plain, line.symbols))} for line in self.lines]
        whole = {"latex": self.latex, "confidence": self.confidence}
        return {"format_version": FORMAT_VERSION, **whole, "lines": lines}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """The result that ``to_dict`` gave, in this version or an earlier one.

        The LaTeX is written anew from the symbols, so changing a label corrects the result.
        """
        try:
            if (version := data["format_version"]) > FORMAT_VERSION:
                raise Ocr2TexError(f"result format {version} needs a newer ocr2tex")
            return cls(tuple(_line(line) for line in data["lines"]))
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise Ocr2TexError(f"not an ocr2tex result: {error!r}") from error


def rows_of(result: Result) -> list[Row]:
    """The tree of each line. Its nodes' symbols index the line's."""
    return [row for line in result.lines for row in _rows(line.symbols)]


def _rows(symbols: tuple[Symbol, ...]) -> tuple[Row, ...]:
    edges = [(-1 if s.parent is None else s.parent, Relation[s.relation.upper()]) for s in symbols]
    return from_edges([symbol.label for symbol in symbols], edges)


def _line(data: Mapping[str, Any]) -> Line:
    def common(part: Mapping[str, Any]) -> tuple[Box, float]:
        if not 0 <= part["confidence"] <= 1:
            raise ValueError("a confidence is not between 0 and 1")
        return Box(*map(int, part["box"])), float(part["confidence"])

    def others(part: Mapping[str, Any]) -> tuple[Alternative, ...]:
        return tuple(
            Alternative(str(a["latex"]), float(a["confidence"])) for a in part["alternatives"]
        )

    symbols = tuple(
        Symbol(s["label"], *common(s), others(s), s["parent"], str(s["relation"]))
        for s in data["symbols"]
    )
    check_tree([(s.label, s.parent, Relation[s.relation.upper()]) for s in symbols])
    return Line(write_latex(_rows(symbols)), *common(data), symbols, others(data))
