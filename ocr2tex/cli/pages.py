"""From inputs to their pages, which are the unit of work, of progress and of failure."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import click

from ocr2tex.cli.inputs import Input
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes, OpenSource, naming


@dataclass(frozen=True)
class InputPage:
    """``number`` counts from 1, and is None for a video or a file of one page.

    Without its file's ``content``, whoever reads the page opens the file by name. An input that
    cannot be opened is one page, with that ``problem``.
    """

    item: Input
    number: int | None = None
    content: bytes | None = field(default=None, repr=False)
    problem: str | None = None


class PageRanges(click.ParamType):
    """Such as "3-7", "2,5" or "10-"."""

    name = "pages"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[range, ...]:
        ranges = []
        for part in value.split(","):
            found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(-)\s*([0-9]{1,9})?\s*)?", part)
            first = int(found[1]) if found else 0
            last = int(found[3] or sys.maxsize - 1) if found and found[2] else first
            if not 1 <= first <= last:
                self.fail(f"expected pages from 1 up, such as 3-7 or 2,5,10-, not {value!r}")
            ranges.append(range(first, last + 1))
        return tuple(ranges)


def pages_of(
    inputs: Iterable[Input], chosen: tuple[range, ...] | None, *, remote: bool = False
) -> Iterator[InputPage]:
    """The ``chosen`` pages of each input. ``remote`` workers cannot see this machine's files."""
    for item in inputs:
        try:
            yield from [InputPage(item)] if item.is_video else _pages(item, chosen, remote)
        except Ocr2TexError as error:
            yield InputPage(item, problem=str(error))


def _pages(item: Input, chosen: tuple[range, ...] | None, remote: bool) -> list[InputPage]:
    content = item.content()
    with naming(item.name), OpenSource(NamedBytes(content, item.name)) as opened:
        count = opened.count
    numbers = [n for n in range(1, count + 1) if not chosen or any(n in span for span in chosen)]
    if not numbers:
        plural = "s" * (count != 1)
        raise Ocr2TexError(f"{item.name}: has {count} page{plural}, and none of them is chosen")
    if count == 1:
        return [InputPage(item, None, content)]
    # Sending a long file to a worker for each of its pages would take longer than reading them.
    by_name = not remote and item.data is None and os.path.isfile(item.name)
    return [InputPage(item, number, None if by_name else content) for number in numbers]
