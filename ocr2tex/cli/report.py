"""Says on standard error what went wrong with a page."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import click

from ocr2tex.cli.main import FAILED
from ocr2tex.cli.records import Record, title
from ocr2tex.markup.plain_text import one_line

UNSOLVED = 3
#: Of the area of all writing. Less is mostly a label in a figure or a crossed-out word.
MUCH_UNREAD = 0.2


def report(record: Record) -> int:
    """Returns the exit code that the record calls for. A warning calls for none."""
    name = title(record["source"], record["page"])
    unsolved = [
        f"{name}: not solved: {a['error']}" for a in record.get("answers", ()) if a["error"]
    ]
    for message in filter(None, (record.get("error"), _warning(record, name), *unsolved)):
        click.echo(f"ocr2tex: {one_line(message)}", err=True)
    return FAILED if "error" in record else UNSOLVED if unsolved else 0


def _warning(record: Record, name: str) -> str | None:
    unread = _area(record.get("unread", ()))
    share = unread and unread / (unread + _area(line["box"] for line in record["lines"]))
    if share <= MUCH_UNREAD:
        return None
    return f"{name}: warning: {share:.0%} of the writing was not read; --draw shows where"


def _area(boxes: Iterable[Sequence[int]]) -> int:
    return sum((right - left) * (bottom - top) for left, top, right, bottom in boxes)
