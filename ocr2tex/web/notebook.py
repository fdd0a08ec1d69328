"""What the notebook's routes answer. The browser keeps the pages, so nothing is kept here."""

from __future__ import annotations

import base64
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ocr2tex.document.blocks import Block, Page, Passage, Span
from ocr2tex.document.composing import Composer
from ocr2tex.document.editing import Edit, edited, passages_of, with_places
from ocr2tex.document.typed_lines import line_markdown
from ocr2tex.document.writing import figure_name
from ocr2tex.documents import NOTATIONS, Document
from ocr2tex.elements import Box, Symbol
from ocr2tex.errors import Ocr2TexError
from ocr2tex.result import Result
from ocr2tex.web.doubts import doubts_of
from ocr2tex.web.requests import read_json
from ocr2tex.web.typesetting import typeset

FILE_NAME = "notes"


def page_view(body: bytes) -> dict[str, Any]:
    """One page's blocks, with each line's Markdown, its typeset parts and its doubts."""
    result, edits = _page(read_json(body))
    placed, texts = with_places(Composer().blocks(result.lines, result.sheet), edits), dict(edits)
    read = {line.box: line_markdown(block, line) for block in placed for line in passages_of(block)}
    symbols = {box: [s for s in result.symbols if _holds(box, s)] for box in read}

    def line_view(line: Passage, block: Block) -> dict[str, Any] | None:
        if line.box not in read or not (line.spans or line.box in texts):
            return None
        markdown = texts.get(line.box, read[line.box])
        doubts = doubts_of(markdown, symbols[line.box])
        spans = (
            [Span(" ".join(s.text for s in line.spans), "math")]
            if block.kind == "display"
            else line.spans
        )
        parts = [part for span in spans for part in _parts(span, block, doubts)]
        view = {
            "box": line.box,
            "markdown": markdown,
            "confidence": line.confidence,
            "tag": line.tag,
        }
        return view | {"parts": parts, "doubts": doubts}

    def block_view(block: Block) -> dict[str, Any]:
        own = {name: getattr(block, name) for name in ("kind", "level", "marker", "box")}
        rows = [[line_view(cell, block) for cell in row] for row in block.rows]
        return own | {"lines": [line_view(line, block) for line in block.lines], "rows": rows}

    return {"blocks": list(map(block_view, edited(placed, edits)))}


def saved_file(body: bytes, suffix: str) -> tuple[str, bytes]:
    """The name and content of one file of all pages. With figures, it is a ZIP of it and them."""
    if suffix not in NOTATIONS:
        raise Ocr2TexError(f"expected a suffix among {', '.join(NOTATIONS)}")
    composer, pages, files = Composer(), [], dict[str, bytes]()
    for number, (result, edits) in enumerate(map(_page, _listed(read_json(body), "pages")), 1):
        blocks = edited(with_places(composer.blocks(result.lines, result.sheet), edits), edits)
        pages.append(Page(tuple(blocks), "", number, result.unread, result.error))

    def save(picture: bytes) -> str:
        files[name := figure_name(FILE_NAME, picture)] = picture
        return name

    text = Document(tuple(pages)).written(NOTATIONS[suffix], save).encode(errors="replace")
    name = FILE_NAME + suffix
    return (FILE_NAME + ".zip", _zipped({name: text, **files})) if files else (name, text)


def lines_folder(body: bytes) -> bytes:
    """A ZIP of pictures with ``lines.tsv``, which ``ocr2tex finetune`` takes."""
    files, rows = {}, []
    for number, line in enumerate(_listed(read_json(body), "lines"), 1):
        try:
            files[name := f"{number:04d}.png"] = base64.b64decode(line["picture"], validate=True)
            rows.append(f"{name}\t{' '.join(line['markdown'].split())}\n")
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise Ocr2TexError(
                'expected a "picture" in base64 and "markdown" for each line'
            ) from error
    files["lines.tsv"] = "".join(rows).encode(errors="replace")
    return _zipped({f"my-lines/{name}": content for name, content in files.items()})


def _page(data: Any) -> tuple[Result, list[Edit]]:
    try:
        edits = [Edit(Box(*map(int, own["box"])), str(own["markdown"])) for own in data["edits"]]
        return Result.from_dict(data["result"]), edits
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise Ocr2TexError('expected a page with a "result" and its "edits"') from error


def _listed(data: Mapping[str, Any], name: str) -> list[Any]:
    if not isinstance(found := data.get(name), list):
        raise Ocr2TexError(f'expected JSON with a list of "{name}"')
    return found


def _holds(box: Box, symbol: Symbol) -> bool:
    own = symbol.box
    return (
        box.left <= own.left
        and box.top <= own.top
        and own.right <= box.right
        and own.bottom <= box.bottom
    )


def _parts(
    span: Span, block: Block, doubts: Sequence[Mapping[str, Any]]
) -> Iterator[dict[str, Any]]:
    doubted = {doubt["text"] for doubt in doubts}
    if span.kind == "math":
        try:
            math = typeset(span.text, display=block.kind == "display")
        except Ocr2TexError as error:
            yield {"text": span.text, "style": "code", "error": str(error)}
        else:
            yield {
                "math": math,
                "latex": span.text,
                "doubtful": any(d in span.text for d in doubted),
            }
        return
    style = "note" if span.kind == "note" else span.style
    for text in [span.text] if not doubted else re.findall(r"\S+|\s+", span.text):
        yield {"text": text, "style": style, "doubtful": text in doubted}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
