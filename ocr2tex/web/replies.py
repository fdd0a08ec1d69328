"""What the routes answer, apart from a reading."""

import io
import itertools
import json
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from PIL import Image

from ocr2tex.document.blocks import TYPED, Block, Page, Passage, Span
from ocr2tex.documents import Document
from ocr2tex.elements import Box
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import OpenSource, Source, naming
from ocr2tex.markup.mathml import write_inline, write_mathml
from ocr2tex.markup.pasted import unwrapped
from ocr2tex.markup.tree import Row
from ocr2tex.markup.words import has_prose, words_of
from ocr2tex.result import Result, rows_of
from ocr2tex.solving.reading import read_problems
from ocr2tex.web.requests import read_json
from ocr2tex.web.typesetting import typeset

#: Each problem may take the solver's whole time limit.
MOST_SOLVED = 20


def formats(body: bytes) -> dict[str, Any]:
    result = _result(body)
    rows = rows_of(result)
    texts = {
        name: getattr(result, name) for name in ("latex", "mathml", "typst", "markdown", "tex")
    }
    document = [_parts(row, line) for line, row in enumerate(rows)] if has_prose(rows) else None
    tagged = write_mathml(rows, tagged=True)
    return {
        **texts,
        "json": json.dumps(result.to_dict()),
        "tagged_mathml": tagged,
        "document": document,
    }


def answers(body: bytes) -> dict[str, Any]:
    result = _result(body)
    if len(problems := read_problems(rows_of(result))) > MOST_SOLVED:
        raise Ocr2TexError(f"at most {MOST_SOLVED} problems are solved at once")
    shown = [write_mathml(problem.rows, tagged=True) for problem in problems]
    solved = result.solve()
    return {
        "answers": list(map(asdict, solved)),
        "problems_mathml": shown,
        "typeset": [_typeset_or_none(answer.latex) for answer in solved],
    }


def typed(body: bytes) -> dict[str, Any]:
    """Our own parser is asked only for the formats that need converting."""
    if not isinstance(latex := read_json(body).get("latex"), str):
        raise Ocr2TexError('expected JSON with the text "latex"')
    bare = unwrapped(latex)
    line = Passage((Span(" ".join(bare.split()), "math", TYPED),), nowhere := Box(0, 0, 0, 0), 1.0)
    document = Document((Page((Block("display", nowhere, 1.0, (line,)),)),))
    shown, markdown = typeset(bare, display=True), document.markdown.strip()
    texts = {"latex": latex, "markdown": markdown, "tex": document.tex, "typeset": shown}
    try:
        result = Result.from_latex(latex)
    except Ocr2TexError as error:
        return texts | {"unconverted": str(error)}
    return texts | {
        "mathml": result.mathml,
        "typst": result.typst,
        "json": json.dumps(result.to_dict()),
    }


def _typeset_or_none(latex: str) -> list[Any] | None:
    with suppress(Ocr2TexError):
        return typeset(latex)
    return None


def page_picture(source: Source, number: int) -> tuple[bytes, int]:
    """One page as a PNG, and the number of pages."""
    with naming("upload"), OpenSource(source) as document:
        if not 1 <= number <= document.count:
            raise Ocr2TexError(f"has no page {number}")
        Image.fromarray(document.page(number - 1).pixels).save(
            png := io.BytesIO(), "PNG", compress_level=1
        )
        return png.getvalue(), document.count


def _result(body: bytes) -> Result:
    data = read_json(body)
    typed = "latex" in data and "lines" not in data and "format_version" not in data
    return Result.from_latex(data["latex"]) if typed else Result.from_dict(data)


def _parts(row: Row, line: int) -> list[dict[str, str]]:
    """A line of notes as words and formulas, so that a browser can wrap it."""
    parts = []
    for prose, nodes in itertools.groupby(row, lambda node: has_prose([(node,)])):
        if prose:
            parts += [{"words": words_of(n.label), "symbol": f"{line}:{n.symbol}"} for n in nodes]
        else:
            parts.append({"mathml": write_inline(tuple(nodes), line)})
    return parts
