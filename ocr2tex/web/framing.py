"""Reads a page as the user has cropped and turned it, with boxes that hold for the whole page."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocr2tex.document.stretches import upright
from ocr2tex.elements import Box, Sheet, Table
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes, OpenSource, naming
from ocr2tex.recognizer import Recognizer
from ocr2tex.result import Result


def read_framed(
    recognizer: Recognizer, mode: str, content: bytes, number: int, crop: Box | None, turns: int
) -> Result:
    """``turns`` are clockwise quarters."""
    with naming("upload"), OpenSource(NamedBytes(content, "upload")) as opened:
        if not 1 <= number <= opened.count:
            raise Ocr2TexError(f"has no page {number}")
        picture = opened.page(number - 1, with_text=bool(crop))
    height, width = picture.pixels.shape[:2]
    whole = Box(0, 0, width, height)
    area = Box(*np.clip(crop or whole, 0, (width, height) * 2).tolist())
    if area.left >= area.right or area.top >= area.bottom:
        raise Ocr2TexError("the crop has nothing of the page in it")
    if not turns and picture.strokes is None and (area == whole or picture.text):
        source = NamedBytes(content, "upload")
        (result,) = recognizer.recognize_pages(source, mode=mode, pages=[number])
        return _within(result, area, (width, height))
    part = np.rot90(picture.pixels[area.top : area.bottom, area.left : area.right], -turns)
    result = recognizer.recognize(np.ascontiguousarray(part), mode=mode)
    return _moved(result, Sheet(part.shape[1::-1], -turns % 4), area, (width, height))


def _within(result: Result, area: Box, size: tuple[int, int]) -> Result:
    def holds(box: Box) -> bool:
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        return area.left <= x < area.right and area.top <= y < area.bottom

    figures = tuple(figure for figure in result.sheet.figures if holds(figure.box))
    lines = tuple(line for line in result.lines if holds(line.box))
    sheet = replace(result.sheet, size=size, figures=figures)
    return Result(lines, unread=tuple(filter(holds, result.unread)), sheet=sheet)


def _moved(result: Result, back: Sheet, area: Box, size: tuple[int, int]) -> Result:
    """``back`` has the size of what was read, and the turns that undo the user's."""

    def moved(box: Box) -> Box:
        return Box(*np.add(upright(box, back), area[:2] * 2).tolist())

    lines = [
        replace(
            line,
            box=moved(line.box),
            symbols=tuple(replace(s, box=moved(s.box)) for s in line.symbols),
        )
        for line in result.lines
    ]
    own = result.sheet
    tables = [
        Table(tuple(x + area.left for x in table.xs), tuple(y + area.top for y in table.ys))
        for table in (() if back.turns else own.tables)
    ]
    figures = tuple(replace(figure, box=moved(figure.box)) for figure in own.figures)
    sheet = Sheet(
        size, (own.turns - back.turns) % 4, figures, tuple(tables), tuple(map(moved, own.bullets))
    )
    return Result(tuple(lines), unread=tuple(map(moved, result.unread)), sheet=sheet)
