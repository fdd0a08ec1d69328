"""Solves within a time limit. SymPy cannot be interrupted, so it works in a process of its own."""

from __future__ import annotations

import atexit
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ocr2tex.elements import Answer
from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.markup.documents import has_prose
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import Row, numbered, to_edges
from ocr2tex.solving.statements import is_column, statements

#: Starting Python and SymPy does not count towards a problem's limit, but has its own.
START_SECONDS = 60
_idle: list[_Worker] = []


def solve(lines: Sequence[Row], seconds: float) -> tuple[Answer, ...]:
    import_extra("sympy", "solve", "Solving")
    rows = [row for line in lines for row in statements([line])]
    system = False
    if len(rows) > 1 and not has_prose(lines) and not any(map(is_column, rows)):
        with suppress(Ocr2TexError):
            system = _ask("is_system", rows, seconds)
    return tuple(
        _answer(problem, seconds) for problem in ([rows] if system else [[r] for r in rows])
    )


def _answer(rows: Sequence[Row], seconds: float) -> Answer:
    try:
        return Answer(write_latex(rows), *_ask("work_out", rows, seconds))
    except Ocr2TexError as error:
        return Answer(write_latex(rows), error=str(error))


def _ask(question: str, rows: Sequence[Row], seconds: float) -> Any:
    lines = [line for (line,) in rows[0][0].cells] if is_column(rows[0]) else rows
    try:
        worker = _idle.pop()
    except IndexError:
        worker = None
    if worker is None or not worker.usable:
        worker = _Worker()
    try:
        reply, refusal = worker.ask([question, *to_edges(numbered(lines))], seconds)
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)
    if refusal:
        raise Ocr2TexError(refusal)
    return reply


class _Worker:
    """Answers one question after another, a line of JSON each. It ends when its input does."""

    def __init__(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "ocr2tex.solving.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )
        except OSError as error:
            raise Ocr2TexError(f"the solver could not be started: {error}") from error
        self._owner, self._ready = os.getpid(), False
        self._replies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def usable(self) -> bool:
        """A forked process must not talk to its parent's worker."""
        return self._owner == os.getpid() and self._process.poll() is None

    def ask(self, question: list[Any], seconds: float) -> Any:
        assert self._process.stdin is not None
        self._ready = self._ready or self._reply(START_SECONDS)
        with suppress(OSError):  # If it has died, its reply says so.
            self._process.stdin.write(json.dumps([seconds, *question]).encode() + b"\n")
            self._process.stdin.flush()
        return self._reply(seconds)

    def stop(self) -> None:
        if self._owner == os.getpid():
            self._process.kill()
            self._process.wait()
            with suppress(OSError):
                self._process.stdin.close()  # type: ignore[union-attr]

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            for line in lines:
                self._replies.put(line)
        self._replies.put(b"")

    def _reply(self, seconds: float) -> Any:
        try:
            line = self._replies.get(timeout=min(max(seconds, 0), threading.TIMEOUT_MAX))
        except queue.Empty:
            raise Ocr2TexError(f"no answer was found within {seconds:g} seconds") from None
        if not line.endswith(b"\n"):
            raise Ocr2TexError("the solver stopped without an answer")
        return json.loads(line)


@atexit.register
def _stop_workers() -> None:
    while _idle:
        _idle.pop().stop()
