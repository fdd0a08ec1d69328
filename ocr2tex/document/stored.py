"""A document as plain data for JSON. docs/formats.md describes it."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ocr2tex.document.blocks import BLOCK_KINDS, SPAN_KINDS, Block, Page, Passage, Span
from ocr2tex.elements import Box
from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.stored import box_and_confidence

FORMAT_VERSION = 1
#: Markdown has no deeper headings.
DEEPEST = 6


def pages_as_dict(pages: Sequence[Page]) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: plain(part) for name, part in value.items()}
        if isinstance(value, bytes):
            return base64.b64encode(value).decode()
        return list(map(plain, value)) if isinstance(value, tuple) else value

    return {"format_version": FORMAT_VERSION, "pages": [plain(asdict(page)) for page in pages]}


def pages_of_dict(data: Mapping[str, Any]) -> tuple[Page, ...]:
    try:
        if (version := data["format_version"]) > FORMAT_VERSION:
            raise Ocr2TexError(f"document format {version} needs a newer ocr2tex")
        return tuple(map(_page, data["pages"]))
    except (KeyError, TypeError, ValueError, OverflowError, AttributeError) as error:
        raise Ocr2TexError(f"not an ocr2tex document: {error!r}") from error


def _page(data: Mapping[str, Any]) -> Page:
    return Page(
        tuple(map(_block, data["blocks"])),
        str(data["source"]),
        int(data["number"]),
        tuple(Box(*map(int, box)) for box in data["unread"]),
        str(data["error"]) if data["error"] else None,
    )


def _block(data: Mapping[str, Any]) -> Block:
    rows = tuple(tuple(map(_passage, row)) for row in data["rows"])
    if not 0 <= data["level"] <= DEEPEST or len(set(map(len, rows))) > 1 or not all(rows):
        raise ValueError("a block's level is out of range, or its rows differ in length")
    return Block(
        _one_of(data["kind"], BLOCK_KINDS),
        *box_and_confidence(data),
        tuple(map(_passage, data["lines"])),
        rows,
        int(data["level"]),
        str(data["marker"]),
        bool(data["continues"]),
        base64.b64decode(data["picture"], validate=True),
    )


def _passage(data: Mapping[str, Any]) -> Passage:
    spans = (
        Span(str(s["text"]), _one_of(s["kind"], SPAN_KINDS), str(s["style"])) for s in data["spans"]
    )
    return Passage(tuple(spans), *box_and_confidence(data), str(data["tag"]))


def _one_of(kind: Any, known: Sequence[str]) -> str:
    if kind not in known:
        raise ValueError(f"{kind!r} is not one of {', '.join(known)}")
    return str(kind)
