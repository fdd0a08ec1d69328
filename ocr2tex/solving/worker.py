"""The process in which SymPy works. ``solver.py`` starts it, and stops it when time is up."""

from __future__ import annotations

import json
import signal
import sys
from dataclasses import replace
from typing import Any

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.tree import SLOTS, Node, Row
from ocr2tex.solving.answers import work_out
from ocr2tex.solving.reading import Problem
from ocr2tex.solving.sentences import Wording

#: If its parent is killed, a worker ends itself this long after its limit, at the latest in a day.
GRACE_SECONDS, LONGEST_SECONDS = 5, 86_400


def main() -> None:
    alarm = getattr(signal, "alarm", lambda seconds: 0)  # Windows has none.
    print("true", flush=True)
    for line in sys.stdin:
        seconds, problem = json.loads(line)
        alarm(int(min(max(seconds, 0), LONGEST_SECONDS)) + GRACE_SECONDS)
        try:
            reply: list[Any] = [work_out(_problem(**problem)), None]
        except Ocr2TexError as error:
            reply = [None, str(error)]
        alarm(0)
        print(json.dumps(reply), flush=True)


def _problem(statements: list[Any], wording: dict[str, Any], notes: list[str]) -> Problem:
    """From the JSON of its fields."""
    own = replace(Wording(**wording), asked=list(_row(wording["asked"])))
    return Problem(list(map(_row, statements)), own, tuple(notes))


def _row(nodes: list[dict[str, Any]]) -> Row:
    return tuple(
        Node(
            node["label"],
            node["symbol"],
            cells=tuple(tuple(map(_row, cells)) for cells in node["cells"]),
            **{slot: _row(node[slot]) for slot in SLOTS},
        )
        for node in nodes
    )


if __name__ == "__main__":
    main()
