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
from dataclasses import asdict
from typing import Any

from ocr2tex.elements import Answer
from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.markup.tree import Row
from ocr2tex.solving.reading import Problem, read_problems

#: Starting Python and SymPy does not count towards a problem's limit, but has its own.
START_SECONDS = 60
_idle: list[_Worker] = []


def solve(lines: Sequence[Row], seconds: float) -> tuple[Answer, ...]:
    import_extra("sympy", "solve", "Solving")
    return tuple(_answer(problem, seconds) for problem in read_problems(lines))


def _answer(problem: Problem, seconds: float) -> Answer:
    try:
        if problem.wording.refusal:
            raise Ocr2TexError(problem.wording.refusal)
        return Answer(problem.latex, *_ask(problem, seconds))
    except Ocr2TexError as error:
        return Answer(problem.latex, error=str(error))


def _ask(problem: Problem, seconds: float) -> Any:
    try:
        worker = _idle.pop()
    except IndexError:
        worker = None
    if worker is None or not worker.usable:
        worker = _Worker()
    try:
        reply, refusal = worker.ask(asdict(problem), seconds)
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

    def ask(self, question: dict[str, Any], seconds: float) -> Any:
        assert self._process.stdin is not None
        self._ready = self._ready or self._reply(START_SECONDS)
        with suppress(OSError):  # If it has died, its reply says so.
            self._process.stdin.write(json.dumps([seconds, question]).encode() + b"\n")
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
