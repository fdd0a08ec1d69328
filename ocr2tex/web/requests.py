"""Reads what a request brings, and refuses the requests that other web sites send."""

import asyncio
import json
import re
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from ocr2tex.elements import Box
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes, Source

UPLOAD_SECONDS = 60
MOST_FORM_PARTS = 50


def refuse_other_sites(request: Request) -> None:
    """Browsers say where a request comes from. Scripts say nothing, and are let in.

    ``Sec-Fetch-Site`` holds behind any proxy. Browsers leave it out over plain HTTP to a host that
    is not local, and there ``Origin`` must be the host that was asked for.
    """
    headers = request.headers
    if site := headers.get("sec-fetch-site"):
        foreign = site not in ("same-origin", "none")
    elif origin := headers.get("origin"):
        hosts = f"{headers.get('host', '')},{headers.get('x-forwarded-host', '')}".lower()
        foreign = (origin.partition("://")[2].lower() or origin) not in map(
            str.strip, hosts.split(",")
        )
    else:
        foreign = False
    if foreign:
        raise HTTPException(403, "requests from other web sites are refused")


async def read_body(request: Request, max_bytes: int) -> bytes:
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


def read_upload(body: bytes, content_type: str) -> tuple[Source, dict[str, str]]:
    """The source in a body, and the other fields if it is a form."""
    kind, options = parse_options_header(content_type)
    if kind.lower() == b"application/json":
        if not isinstance(strokes := read_json(body).get("strokes"), list):
            raise Ocr2TexError('expected JSON with a list of "strokes"')
        return strokes, {}
    if kind.lower() != b"multipart/form-data":
        return NamedBytes(body, "upload"), {}
    boundary = {name.lower(): value for name, value in options.items()}.get(b"boundary")
    files, fields = [], {}
    for part in _form_parts(body, boundary) if boundary else ():
        _, names = parse_options_header(part.disposition)
        if names.get(b"filename") or names.get(b"filename*"):
            files.append(part.content.getvalue())
        else:
            name, value = names.get(b"name", b""), part.content.getvalue()[:100]
            fields[name.decode(errors="replace")] = value.decode(errors="replace")
    if len(files) != 1:
        raise Ocr2TexError(f"expected a form with one file, not {len(files)}")
    return NamedBytes(files[0], "upload"), fields


def read_crop(text: str) -> Box | None:
    if text and not re.fullmatch(r"-?[0-9]{1,6}(,-?[0-9]{1,6}){3}", text):
        raise Ocr2TexError("expected a crop of four whole numbers: left,top,right,bottom")
    return Box(*map(int, text.split(","))) if text else None


def read_json(body: bytes) -> dict[str, Any]:
    try:
        data = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise Ocr2TexError(f"the body is not JSON: {error}") from error
    if not isinstance(data, dict):
        raise Ocr2TexError("expected a JSON object")
    return data


@dataclass
class _Part:
    headers: bytearray = field(default_factory=bytearray)
    content: BytesIO = field(default_factory=BytesIO)

    @property
    def disposition(self) -> bytes:
        name = b"content-disposition"
        lines = bytes(self.headers).split(b"\n")
        return next((line[len(name) :] for line in lines if line.lower().startswith(name)), b"")


def _form_parts(body: bytes, boundary: bytes) -> list[_Part]:
    parts: list[_Part] = []

    def begin() -> None:
        if len(parts) == MOST_FORM_PARTS:
            raise Ocr2TexError(f"the form has more than {MOST_FORM_PARTS} parts")
        parts.append(_Part())

    def header(data: bytes, start: int, end: int) -> None:
        parts[-1].headers += data[start:end]

    callbacks: Any = {
        "on_part_begin": begin,
        "on_header_field": header,
        "on_header_value": header,
        "on_header_end": lambda: parts[-1].headers.extend(b"\n"),
        "on_part_data": lambda data, start, end: parts[-1].content.write(
            memoryview(data)[start:end]
        ),
    }
    try:
        # The parser walks byte by byte through whatever stands before the first part.
        MultipartParser(boundary, callbacks).write(body[max(body.find(b"--" + boundary), 0) :])
    except (FormParserError, ValueError) as error:
        raise Ocr2TexError(f"the form is malformed: {error}") from error
    return parts
