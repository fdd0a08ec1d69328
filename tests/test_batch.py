import functools
import itertools
import multiprocessing
import operator
import os
import signal
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

from ocr2tex import Ocr2TexError, recognize, recognize_many
from ocr2tex.batch import available_cores, in_order
from tests import pen

FORMULAS = [f"{a} + {b}" for a in range(2, 8) for b in range(2, 9)]


@pytest.fixture(scope="module")
def images():
    return [pen.encoded(pen.drawing(latex)) for latex in FORMULAS]


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_come_in_order_and_a_bad_source_stops_nothing(images, jobs, tmp_path):
    (path := tmp_path / "a.png").write_bytes(images[0])
    first, missing, junk, *rest = recognize_many([path, "missing.png", b"junk", *images], jobs=jobs)
    assert isinstance(missing, Ocr2TexError)
    assert (str(missing), str(junk)[:21]) == ("missing.png: no such file", "<bytes>: not an image")
    assert [result.latex for result in rest] == FORMULAS
    assert first.draw().width > 0


def test_sources_are_read_only_a_little_ahead(images):
    taken = itertools.count()
    with ThreadPoolExecutor(2) as pool:
        results = recognize_many((images[0] for _ in taken), executor=pool, jobs=2)
        assert [next(results).latex for _ in range(3)] == ["2 + 2"] * 3
        results.close()
    assert next(taken) < 20


def test_bad_options_are_refused_at_once():
    with pytest.raises(Ocr2TexError, match="mode"):
        recognize_many([], mode="magic")
    with pytest.raises(Ocr2TexError, match="list of sources"):
        recognize_many("a.png")


def test_an_item_that_kills_its_worker_is_the_only_one_lost():
    items = [
        functools.partial(os._exit, 1) if n == 3 else functools.partial(int, n) for n in range(8)
    ]
    done = in_order(operator.call, items, prepare=lambda item: item, jobs=2, executor=None)
    outcomes = [outcome for _, outcome in done]
    assert isinstance(outcomes.pop(3), Ocr2TexError)
    assert outcomes == [0, 1, 2, 4, 5, 6, 7]


def test_a_dask_cluster_survives_a_killed_worker(images, cli, labelled):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        found = []
        for result in recognize_many(images, executor=client.get_executor(pure=False), jobs=2):
            found.append(result.latex)
            if len(found) == 10:
                os.kill(victim, signal.SIGKILL)
        assert found == FORMULAS
        code, out, _ = cli(labelled / "0.png", "--scheduler", cluster.scheduler_address)
        assert (code, out) == (0, "2 + 3\n")


def test_work_that_an_executor_cancels_is_an_error_of_its_item():
    class Lost(Executor):
        def submit(self, *_):
            (future := Future()).cancel()
            future.set_running_or_notify_cancel()
            return future

    (outcome,) = recognize_many([pen.drawing("2")], executor=Lost())
    assert isinstance(outcome, Ocr2TexError)
    assert "scheduler" in str(outcome)


def _read_two(_):
    return [str(found) for found in recognize_many([pen.drawing("2 + 3")] * 2, jobs=2)]


def test_a_daemonic_process_reads_by_itself():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(_read_two, [0]) == [["2 + 3"] * 2]


def test_the_core_count_keeps_to_a_quota(monkeypatch):
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda _: 1)
    assert available_cores() == 1


def test_a_page_is_read_alike_on_one_thread_and_on_several(cores):
    page, found = pen.photo(r"2 + 3 \\ x = 4 \\ y - 5 \\ 6 + a", unit=90, margin=4), []
    for threads in (1, 3):
        cores(threads)
        found.append(recognize(np.tile(page, (2, 1))).lines)
    assert found[0] == found[1] and len(found[0]) == 8
