"""The server under load."""

from __future__ import annotations

import json
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import numpy as np

from benchmarks.bench import Bench, Table, table
from ocr2tex import Result, recognize

CLIENTS = 16


def server(bench: Bench) -> Iterator[Table]:
    good = [example.path.read_bytes() for example in bench.examples("crohme2014")[:100]]
    bad = [b"", b"junk", good[0][:60], b"<ink><trace>x</trace></ink>", bytes(2**20 + 1)]
    notes = sorted((bench.data / "eval" / "notes").glob("*.jpg"))[:2]
    good += [path.read_bytes() for path in notes]
    cases: list[tuple[str, bytes, str | None]] = [
        ("recognize", b, recognize(b).latex) for b in good
    ]
    edits = [Result.from_latex(latex).latex for _, _, latex in cases[::4] if latex]
    cases += [("formats", json.dumps({"latex": latex}).encode(), latex) for latex in edits]
    cases += [("recognize", body, None) for body in bad * 3]
    cases += [("formats", b'{"latex": "x^"}', None), ("page", good[-1], None)] * 3
    cases = [
        cases[i]
        for i in np.random.default_rng(0).integers(len(cases), size=100 if bench.quick else 1000)
    ]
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
                    pool.map(lambda case: client.post(f"/api/{case[0]}", content=case[1]), cases)
                )
        finally:
            process.terminate()
    statuses = Counter(reply.status_code for reply in replies)
    mixed = sum(
        r.status_code != 200 if route == "page" else r.json().get("latex") != latex
        for r, (route, _, latex) in zip(replies, cases, strict=True)
    )
    row = {"requests": len(cases), **{f"status {s}": statuses[s] for s in sorted({*statuses, 500})}}
    method = f"{CLIENTS} loopback clients send formulas, pages of notes, edits and bad uploads."
    yield table("The server under load", method, [row | {"wrong_replies": mixed}])
