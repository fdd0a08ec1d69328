"""Many sources at once: in order, on every core or on any executor, in bounded memory."""

from __future__ import annotations

import functools
import itertools
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import cv2

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Source, portable, source_name
from ocr2tex.layout.alphabets import Alphabet
from ocr2tex.models import ModelPath
from ocr2tex.plots.origin import Origin
from ocr2tex.recognizer import Recognizer, hashable
from ocr2tex.result import Result

T = TypeVar("T")
U = TypeVar("U")
#: Tasks under way for each worker: enough to keep it busy while an earlier, slow one is awaited.
AHEAD = 6
#: In seconds: how often a worker looks whether the process that started it is still there.
PARENT_CHECK = 0.3


@dataclass(frozen=True)
class Settings:
    """What a worker needs to make its own ``Recognizer``."""

    mode: str = "layout"
    model: tuple[Path, ...] = ()
    alphabet: str | frozenset[str] | None = None
    ink: InkOptions | None = None
    beam_width: int = 5
    pdf_text: bool = True

    def recognizer(self) -> Recognizer:
        # A folder that was trained again must not be served from the cache.
        manifests = (path for folder in self.model for path in folder.glob("*/manifest.json"))
        return _recognizer(self, tuple(path.stat().st_mtime_ns for path in manifests))


@functools.lru_cache(maxsize=4)
def _recognizer(settings: Settings, _stamps: tuple[int, ...]) -> Recognizer:
    recognizer = Recognizer(**{k: own for k, own in vars(settings).items() if k != "mode"})
    recognizer.load(settings.mode)
    return recognizer


def recognize_many(
    sources: Iterable[Source],
    *,
    mode: str = "layout",
    jobs: int | None = None,
    executor: Executor | None = None,
    model: ModelPath | Sequence[ModelPath] | None = None,
    alphabet: Alphabet = None,
    ink: InkOptions | None = None,
    beam_width: int = 5,
    pdf_text: bool = True,
) -> Iterator[Result | Ocr2TexError]:
    """Yield one item for each source, in order: its result, or the error that it caused.

    Args:
        sources: Any iterable. It is read only a little ahead of the results.
        jobs: How many workers there are; by default, one process for each core.
        executor: Runs the work instead, such as Dask's ``client.get_executor()``. Files are read
            here and sent to it, so its workers need not see them. It is not shut down.

    The other arguments are those of ``Recognizer`` and ``recognize``.
    """
    if isinstance(sources, str | bytes | os.PathLike):
        raise Ocr2TexError("recognize_many takes a list of sources; recognize takes one")
    if jobs is not None and jobs < 1:
        raise Ocr2TexError(f"jobs must be at least 1, not {jobs}")
    folders = [model] if isinstance(model, str | os.PathLike) else model or ()
    paths = tuple(Path(folder).absolute() for folder in folders)
    settings = Settings(mode, paths, hashable(alphabet), ink, beam_width, pdf_text)
    settings.recognizer()  # Bad options are refused now, and not once for each source.
    work = functools.partial(_recognize, settings)
    done = in_order(work, sources, prepare=portable, jobs=jobs, executor=executor)
    return (_drawable(source, outcome) for source, outcome in done)


def in_order(
    work: Callable[[Any], U],
    items: Iterable[T],
    *,
    prepare: Callable[[T], Any],
    jobs: int | None,
    executor: Executor | None,
    name: Callable[[Any], str] = source_name,
) -> Iterator[tuple[T, U | Ocr2TexError]]:
    """Each item with ``work(prepare(item))``, or with the error that stopped it alone."""
    jobs = jobs or available_cores()
    if executor is None and multiprocessing.current_process().daemon:
        jobs = 1  # Such a process may start no others.
    items = iter(items)
    first = list(itertools.islice(items, 2)) if jobs > 1 and executor is None else []
    own = len(first) == 2  # Starting workers for one item would take longer than the item.
    pool = _start_pool(jobs) if own else executor

    def submit(item: T) -> tuple[T, Any, Future[U]]:
        failed: Future[U] = Future()
        payload = None
        try:
            payload = prepare(item)
            if pool:
                return item, payload, pool.submit(work, payload)
            failed.set_result(work(payload))
        except Exception as error:
            failed.set_exception(error)
        return item, payload, failed

    def finish(item: T, payload: Any, future: Future[U]) -> tuple[T, U | Ocr2TexError]:
        nonlocal pool
        error = _error_of(future)
        if own and isinstance(error, BrokenExecutor):
            # A dead worker fails every task under way. Only one that kills again is to blame.
            assert pool is not None
            try:
                future = pool.submit(work, payload)
            except BrokenExecutor:
                pool = _start_pool(jobs)
                future = pool.submit(work, payload)
            error = _error_of(future)
        if error is None or isinstance(error, Ocr2TexError):
            return item, error or future.result()
        if isinstance(error, CancelledError):
            cause = "the executor cancelled the work; was its scheduler lost?"
            return item, Ocr2TexError(f"{name(item)}: {cause}")
        return item, Ocr2TexError(f"{name(item)}: failed: {type(error).__name__}: {error}")

    waiting: deque[tuple[T, Any, Future[U]]] = deque()
    finished = False
    try:
        for item in itertools.chain(first, items):
            waiting.append(submit(item))
            while waiting and (len(waiting) >= AHEAD * jobs or waiting[0][2].done()):
                yield finish(*waiting.popleft())
        while waiting:
            yield finish(*waiting.popleft())
        finished = True
    finally:
        if own and pool:
            pool.shutdown(kill_workers=not finished)  # type: ignore[call-arg]
        else:
            for _, _, future in waiting:
                future.cancel()


def available_cores() -> int:
    """As many as this process may use, by its affinity and by a container's quota."""
    from loky import cpu_count

    return cpu_count()


def _error_of(future: Future[Any]) -> BaseException | None:
    try:
        return future.exception()
    except CancelledError as error:
        return error


def _start_pool(jobs: int) -> Executor:
    # Unlike the standard pool, loky's needs no main guard in the caller's script, and never forks.
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    return ProcessPoolExecutor(
        jobs, initializer=_start_worker, initargs=(os.getpid(),), env=one_thread
    )


def _start_worker(parent: int) -> None:
    cv2.setNumThreads(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The caller decides what an interrupt stops.
    if os.name == "posix":  # Elsewhere an orphan keeps its parent's id.
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A caller that is killed cannot stop its workers."""
    while os.getppid() == parent:
        time.sleep(PARENT_CHECK)
    os._exit(1)


def _recognize(settings: Settings, source: Source) -> Result | Ocr2TexError:
    try:
        result = settings.recognizer().recognize(source, mode=settings.mode)
    except Ocr2TexError as error:  # Raised, it would be logged by the executor as a fault.
        return error
    assert result._origin is not None
    return replace(result, _origin=replace(result._origin, source=b""))


def _drawable(source: Source, outcome: Result | Ocr2TexError) -> Result | Ocr2TexError:
    """A result remembers its file by name only, so that keeping results does not keep images."""
    if isinstance(outcome, Ocr2TexError):
        return outcome
    origin: Origin | None = outcome._origin
    named = origin is not None and isinstance(source, str | os.PathLike)
    return replace(outcome, _origin=replace(origin, source=source) if origin and named else None)
