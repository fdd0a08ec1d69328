"""Has pages read, by this process or by workers, and shows the progress."""

from __future__ import annotations

import itertools
import signal
import sys
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ocr2tex.batch import in_order
from ocr2tex.cli.pages import InputPage
from ocr2tex.cli.records import Record, Task, failure, title
from ocr2tex.errors import Ocr2TexError

Done = tuple[InputPage, Iterable[Record]]
#: In pages. A worker takes as long to start as a few dozen small images take to read.
WORKERS_FROM = 12


def read_pages(
    task: Task, pages: Iterable[InputPage], jobs: int | None, executor: Executor | None
) -> Generator[Done, None, None]:
    """Each page with its records, in order."""
    for is_video, group in itertools.groupby(pages, lambda page: page.item.is_video):
        waiting = iter(group)
        if is_video:
            yield from ((page, task.watch(page.item.name)) for page in waiting)
            continue
        first = list(itertools.islice(waiting, WORKERS_FROM))
        done = in_order(
            task,
            itertools.chain(first, waiting),
            prepare=lambda page: page,
            jobs=jobs or (1 if len(first) < WORKERS_FROM else None),
            executor=executor,
            name=lambda page: title(page.item.name, page.number),
        )
        for page, found in done:
            if isinstance(found, Ocr2TexError):
                found = failure(page.item.name, str(found), page.number)
            yield page, [found]


def with_progress(done: Iterator[Done]) -> Iterator[Done]:
    """Counts pages on standard error, if that is a terminal and they take more than a second."""
    if not sys.stderr.isatty():
        return done
    from tqdm import tqdm

    return iter(tqdm(done, unit=" pages", delay=1))


@contextmanager
def ending_on_sigterm() -> Iterator[None]:
    """Makes SIGTERM unwind the command as an interrupt does, which stops its workers."""
    if threading.current_thread() is not threading.main_thread():  # Only that one gets signals.
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
