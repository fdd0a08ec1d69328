"""The routes. docs/server.md describes them."""

import asyncio
import json
from collections.abc import Callable
from dataclasses import asdict
from email.parser import BytesParser
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ocr2tex import __version__
from ocr2tex.batch import Settings
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes, Source
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.mathml import write_mathml
from ocr2tex.result import Result, rows_of

STATIC = Path(__file__).parent / "static"
POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'"
UPLOAD_SECONDS = 60
#: Each problem may take the solver's whole time limit.
MOST_LINES_SOLVED = 20
_BINARY = {"schema": {"type": "string", "format": "binary"}}
_UPLOAD = {
    "requestBody": {"content": {"application/octet-stream": _BINARY, "application/json": {}}}
}
_RESULT = {"requestBody": {"content": {"application/json": {"schema": {"type": "object"}}}}}


def create_app(settings: Settings, *, max_bytes: int, jobs: int, queue: int) -> FastAPI:
    """At most ``jobs`` requests are worked on at once and ``queue`` wait. More are turned away."""
    recognizer = settings.recognizer()
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="ocr2tex", version=__version__, docs_url=None, redoc_url=None)
    working, admitted = asyncio.Semaphore(jobs), asyncio.Semaphore(jobs + queue)

    async def answer(request: Request, work: Callable[[bytes], dict[str, Any]]) -> JSONResponse:
        if admitted.locked():
            raise HTTPException(503, "the server is busy; try again", {"Retry-After": "1"})
        async with admitted:
            body = await _body(request, max_bytes)
            async with working:
                return JSONResponse(await run_in_threadpool(work, body))

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(STATIC / "index.html", headers={"Content-Security-Policy": POLICY})

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Answers at once, however busy the server is."""
        return {"status": "ok", "version": __version__}

    @app.post("/api/recognize", openapi_extra=_UPLOAD)
    async def recognize(request: Request, mode: str = settings.mode) -> JSONResponse:
        """Read the file in the body or in a form, or JSON {"strokes": [[[x, y], ...], ...]}."""
        kind = request.headers.get("content-type", "")
        return await answer(
            request, lambda b: recognizer.recognize(_source(b, kind), mode=mode).to_dict()
        )

    @app.post("/api/formats", openapi_extra=_RESULT)
    async def formats(request: Request) -> JSONResponse:
        """Write a result, whose labels may have been corrected, in every format."""
        return await answer(request, _formats)

    @app.post("/api/solve", openapi_extra=_RESULT)
    async def solve(request: Request) -> JSONResponse:
        """Work out a result."""
        return await answer(request, _answers)

    @app.get("/api/characters", include_in_schema=False)
    async def characters() -> dict[str, str]:
        return CHARACTERS

    async def refuse(_: Request, error: Exception) -> JSONResponse:
        if isinstance(error, HTTPException):
            return JSONResponse({"error": error.detail}, error.status_code, error.headers)
        return JSONResponse({"error": str(error).encode(errors="replace").decode()}, 422)

    for kind in (HTTPException, Ocr2TexError, RequestValidationError):
        app.add_exception_handler(kind, refuse)
    app.mount("/static", StaticFiles(directory=STATIC))
    return app


async def _body(request: Request, max_bytes: int) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(UPLOAD_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > max_bytes:
                    raise HTTPException(
                        413, f"the upload is over the limit of {max_bytes / 2**20:g} MB"
                    )
    except (TimeoutError, ClientDisconnect) as error:
        raise HTTPException(408, "the upload did not finish") from error
    return bytes(body)


def _source(body: bytes, kind: str) -> Source:
    if kind.startswith("application/json"):
        if not isinstance(strokes := _json(body).get("strokes"), list):
            raise Ocr2TexError('expected JSON with a list of "strokes"')
        return strokes
    if kind.startswith("multipart/form-data"):
        form = BytesParser().parsebytes(f"Content-Type: {kind}\r\n\r\n".encode() + body)
        files = [part.get_payload(decode=True) for part in form.walk() if part.get_filename()]
        if len(files) != 1 or not isinstance(files[0], bytes):
            raise Ocr2TexError(f"expected a form with one file, not {len(files)}")
        body = files[0]
    return NamedBytes(body, "upload")


def _json(body: bytes) -> dict[str, Any]:
    try:
        data = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise Ocr2TexError(f"the body is not JSON: {error}") from error
    if not isinstance(data, dict):
        raise Ocr2TexError("expected a JSON object")
    return data


def _formats(body: bytes) -> dict[str, Any]:
    result = Result.from_dict(_json(body))
    texts = {
        name: getattr(result, name) for name in ("latex", "mathml", "typst", "markdown", "tex")
    }
    tagged = write_mathml(rows_of(result), tagged=True)
    return {**texts, "json": json.dumps(result.to_dict()), "tagged_mathml": tagged}


def _answers(body: bytes) -> dict[str, Any]:
    result = Result.from_dict(_json(body))
    if len(result.lines) > MOST_LINES_SOLVED:
        raise Ocr2TexError(f"at most {MOST_LINES_SOLVED} lines are solved at once")
    return {"answers": [asdict(answer) for answer in result.solve()]}
