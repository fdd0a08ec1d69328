"""``ocr2tex serve``: the web page and the HTTP API."""

from __future__ import annotations

import click

from ocr2tex.batch import Settings, available_cores
from ocr2tex.cli.options import recognition_options
from ocr2tex.errors import import_extra


@click.command()
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="There is no login; take care."
)
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@click.option("--max-upload", type=click.IntRange(1), default=25, show_default=True, help="In MB.")
@click.option("--jobs", type=click.IntRange(1), help="Pictures read at once. Default: one a core.")
@click.option(
    "--queue", type=click.IntRange(0), default=32, show_default=True, help="Requests that may wait."
)
@recognition_options
def serve(
    host: str, port: int, max_upload: int, jobs: int | None, queue: int, settings: Settings
) -> None:
    """Serve a page to draw on or drop photos on, and the HTTP API behind it."""
    uvicorn = import_extra("uvicorn", "serve", "The server")
    web = import_extra("ocr2tex.web.app", "serve", "The server")
    app = web.create_app(
        settings, max_bytes=max_upload * 2**20, jobs=jobs or available_cores(), queue=queue
    )
    uvicorn.run(app, host=host, port=port, access_log=False)
