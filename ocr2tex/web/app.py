"""The routes. docs/server.md describes them."""

import asyncio
import mimetypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ocr2tex import __version__
from ocr2tex.batch import Settings
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes, OpenSource, naming
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.web import notebook, replies
from ocr2tex.web.framing import read_framed
from ocr2tex.web.requests import read_body, read_crop, read_upload, refuse_other_sites

STATIC = Path(__file__).parent / "static"
#: MathML draws a box or a rule with a style attribute.
POLICY = (
    "default-src 'self'; img-src 'self' blob: data:; style-src-attr 'unsafe-inline'; "
    "frame-ancestors 'none'"
)
_BINARY = {"schema": {"type": "string", "format": "binary"}}
_UPLOAD = {
    "requestBody": {"content": {"application/octet-stream": _BINARY, "application/json": {}}}
}
_RESULT = {"requestBody": {"content": {"application/json": {"schema": {"type": "object"}}}}}


def create_app(settings: Settings, *, max_bytes: int, jobs: int, queue: int) -> FastAPI:
    """At most ``jobs`` requests are read or solved at once, and ``queue`` more are let in. The
    quick ones have as many places of their own, so that an edit never waits for a page."""
    recognizer = settings.recognizer()
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="ocr2tex", version=__version__, docs_url=None, redoc_url=None)
    slow, quick = asyncio.Semaphore(jobs), asyncio.Semaphore(jobs)
    admitted = asyncio.Semaphore(jobs + queue)

    async def answer(
        request: Request,
        work: Callable[[bytes], dict[str, Any] | Response],
        places: asyncio.Semaphore = quick,
    ) -> Response:
        refuse_other_sites(request)
        if admitted.locked():
            raise HTTPException(503, "the server is busy; try again", {"Retry-After": "1"})
        async with admitted:
            body = await read_body(request, max_bytes)
            async with places:
                reply = await run_in_threadpool(work, body)
        return reply if isinstance(reply, Response) else JSONResponse(reply)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(STATIC / "index.html", headers={"Content-Security-Policy": POLICY})

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Answers at once, however busy the server is."""
        return {"status": "ok", "version": __version__}

    @app.post("/api/recognize", openapi_extra=_UPLOAD)
    async def recognize(request: Request, mode: str | None = None) -> Response:
        """Read the file in the body or in a form, or JSON {"strokes": [[[x, y], ...], ...]}."""

        def work(body: bytes) -> dict[str, Any]:
            source, fields = read_upload(body, request.headers.get("content-type", ""))
            chosen = fields.get("mode", settings.mode) if mode is None else mode
            return recognizer.recognize(source, mode=chosen).to_dict()

        return await answer(request, work, slow)

    @app.post("/api/page", openapi_extra=_UPLOAD)
    async def picture(request: Request, page: int = 1) -> Response:
        """One page of a file as a PNG. The header X-Pages says how many it has."""

        def work(body: bytes) -> Response:
            source, _ = read_upload(body, request.headers.get("content-type", ""))
            png, count = replies.page_picture(source, page)
            return Response(png, headers={"X-Pages": str(count)}, media_type="image/png")

        return await answer(request, work)

    @app.post("/api/formats", openapi_extra=_RESULT)
    async def formats(request: Request) -> Response:
        """Write a result, perhaps corrected, or JSON {"latex": "..."} in every format."""
        return await answer(request, replies.formats)

    @app.post("/api/solve", openapi_extra=_RESULT)
    async def solve(request: Request) -> Response:
        """Work out a result, or JSON {"latex": "..."}."""
        return await answer(request, replies.answers, slow)

    @app.post("/api/typed", openapi_extra=_RESULT)
    async def typed(request: Request) -> Response:
        """Typeset JSON {"latex": "..."}, and write it as it was typed in every format that can."""
        return await answer(request, replies.typed)

    @app.post("/api/read", openapi_extra=_UPLOAD)
    async def read(request: Request, page: int = 1, turns: int = 0, crop: str = "") -> Response:
        """One page of a file, cropped to left,top,right,bottom and turned clockwise by quarters."""

        def work(body: bytes) -> Response:
            with naming("upload"), OpenSource(NamedBytes(body, "upload")) as opened:
                count = {"X-Pages": str(opened.count)}
            try:
                result = read_framed(
                    recognizer, settings.mode, body, page, read_crop(crop), turns % 4
                )
            except Ocr2TexError as error:  # The file's other pages can still be read.
                raise HTTPException(422, str(error), count) from error
            return JSONResponse(result.to_dict(), headers=count)

        return await answer(request, work, slow)

    @app.post("/api/view", include_in_schema=False)
    async def view(request: Request) -> Response:
        return await answer(request, notebook.page_view)

    @app.post("/api/save", openapi_extra=_RESULT)
    async def save(request: Request, suffix: str = ".md") -> Response:
        """One file of JSON {"pages": [...]}, each with a "result" and its "edits"."""
        return await answer(request, lambda body: _attached(*notebook.saved_file(body, suffix)))

    @app.post("/api/lines", include_in_schema=False)
    async def lines(request: Request) -> Response:
        return await answer(
            request, lambda body: _attached("my-lines.zip", notebook.lines_folder(body))
        )

    @app.get("/api/characters", include_in_schema=False)
    async def characters() -> dict[str, str]:
        return CHARACTERS

    async def refuse(_: Request, error: Exception) -> JSONResponse:
        if isinstance(error, HTTPException):
            return JSONResponse({"error": error.detail}, error.status_code, error.headers)
        return JSONResponse({"error": str(error).encode(errors="replace").decode()}, 422)

    for kind in (HTTPException, Ocr2TexError, RequestValidationError):
        app.add_exception_handler(kind, refuse)
    # Some Windows machines map these to text/plain, and browsers then refuse to use them.
    for suffix, media_type in (
        (".js", "text/javascript"),
        (".css", "text/css"),
        (".html", "text/html"),
    ):
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(directory=STATIC))
    return app


def _attached(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type="application/octet-stream")
