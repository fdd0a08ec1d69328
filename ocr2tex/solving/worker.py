"""The process in which SymPy works. ``solver.py`` starts it, and stops it when time is up."""

from __future__ import annotations

import json
import signal
import sys

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.grids import in_column
from ocr2tex.markup.tree import from_edges
from ocr2tex.solving.answers import work_out
from ocr2tex.solving.problems import is_system

#: If its parent is killed, a worker ends itself this long after its limit, at the latest in a day.
GRACE_SECONDS, LONGEST_SECONDS = 5, 86_400


def main() -> None:
    alarm = getattr(signal, "alarm", lambda seconds: 0)  # Windows has none.
    print("true", flush=True)
    for line in sys.stdin:
        seconds, question, labels, edges = json.loads(line)
        alarm(int(min(max(seconds, 0), LONGEST_SECONDS)) + GRACE_SECONDS)
        try:
            rows = in_column(from_edges(labels, edges))
            reply = [{"is_system": is_system, "work_out": work_out}[question](rows), None]
        except Ocr2TexError as error:
            reply = [None, str(error)]
        alarm(0)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
