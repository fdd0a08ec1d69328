"""Solves within a time limit. SymPy cannot be interrupted, so open-ended work gets a process."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Sequence

from ocr2tex.elements import Answer
from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import Row, from_edges, numbered, to_edges
from ocr2tex.solving.problems import is_arithmetic, problems, work_out


def solve(lines: Sequence[Row], seconds: float) -> tuple[Answer, ...]:
    return tuple(_answer(problem, seconds) for problem in problems(lines))


def _answer(lines: Sequence[Row], seconds: float) -> Answer:
    try:
        found = work_out(lines) if is_arithmetic(lines) else _in_a_process(lines, seconds)
    except Ocr2TexError as error:
        return Answer(write_latex(lines), error=str(error))
    return Answer(write_latex(lines), *found)


def _in_a_process(lines: Sequence[Row], seconds: float) -> tuple[str, str]:
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=json.dumps(to_edges(numbered(lines))).encode(),
            capture_output=True,
            timeout=seconds,
            check=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
    except subprocess.TimeoutExpired as error:
        raise Ocr2TexError(f"no answer was found within {seconds:g} seconds") from error
    except (subprocess.CalledProcessError, OSError) as error:
        raise Ocr2TexError("the solver stopped without an answer") from error
    text, latex, refusal = json.loads(done.stdout)
    if refusal:
        raise Ocr2TexError(refusal)
    return text, latex


def _serve_one() -> None:
    try:
        reply = (*work_out(from_edges(*json.load(sys.stdin))), "")
    except Ocr2TexError as error:
        reply = ("", "", str(error))
    json.dump(reply, sys.stdout)


if __name__ == "__main__":
    _serve_one()
