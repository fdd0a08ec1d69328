"""The server under load."""

from __future__ import annotations

import json
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import httpx
import numpy as np

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import note_pages
from benchmarks.typeset import printed_pages
from ocr2tex import Result, recognize, recognize_document, recognize_pages

CLIENTS = 16


class Case(NamedTuple):
    """A request, and whether a reply to it is the right one."""

    route: str
    body: bytes
    is_right: Callable[[httpx.Response], bool]


def server(bench: Bench) -> Iterator[Table]:
    kinds, count = _cases(bench), 100 if bench.quick else 1000
    cases = [kinds[i] for i in np.random.default_rng(0).integers(len(kinds), size=count)]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "ocr2tex", "serve", "--port", str(port), "--max-upload", "1"]
    client = httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=120)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process, client:
        try:
            for _ in range(300):
                with suppress(httpx.TransportError):
                    client.get("/health")
                    break
                time.sleep(0.1)
            with ThreadPoolExecutor(CLIENTS) as pool:
                replies = list(
                    pool.map(
                        lambda case: client.post(f"/api/{case.route}", content=case.body), cases
                    )
                )
        finally:
            process.terminate()
    statuses = Counter(reply.status_code for reply in replies)
    wrong = sum(not case.is_right(reply) for case, reply in zip(cases, replies, strict=True))
    row = {"requests": len(cases), **{f"status {s}": statuses[s] for s in sorted({*statuses, 500})}}
    method = (
        f"{CLIENTS} loopback clients send formulas, notes, a PDF's pages, documents to save, edits "
        "and bad uploads. Each reply is compared with what the library gives alone."
    )
    yield table("The server under load", method, [row | {"wrong_replies": wrong}])


def _cases(bench: Bench) -> list[Case]:
    def reading(route: str, body: bytes, latex: str | None) -> Case:
        return Case(route, body, lambda reply: reply.json().get("latex") == latex)

    good = [example.path.read_bytes() for example in bench.examples("crohme2014")[:100]]
    bad = [b"", b"junk", good[0][:60], b"<ink><trace>x</trace></ink>", bytes(2**20 + 1)]
    good += [path.read_bytes() for path in list(note_pages(bench))[:2]]
    answers = [recognize(body).latex for body in good]
    cases = [reading("recognize", *pair) for pair in zip(good, answers, strict=True)]
    for latex in (Result.from_latex(own).latex for own in answers[::4] if own):
        cases.append(reading("formats", json.dumps({"latex": latex}).encode(), latex))
    cases += [reading("recognize", body, None) for body in bad * 3]
    shown = Case("page", good[-1], lambda reply: reply.status_code == 200)
    cases += [reading("formats", b'{"latex": "x^"}', None), shown] * 3

    pdf = printed_pages(bench.out / "cache" / "served.pdf", 5, 6).read_bytes()
    pages, markdown = list(recognize_pages(pdf)), recognize_document(pdf).markdown
    cases += [reading(f"read?page={n}", pdf, page.latex) for n, page in enumerate(pages, 1)]
    notebook = json.dumps({"pages": [{"result": page.to_dict(), "edits": []} for page in pages]})
    saved = Case("save?suffix=.md", notebook.encode(), lambda r: r.text.strip() == markdown.strip())
    return cases + [saved] * 5
