import shutil
import socket
import threading
import time

import pytest
import uvicorn

from ocr2tex.batch import Settings
from ocr2tex.web.app import create_app
from tests.conftest import needs


@pytest.fixture(scope="module")
def start_server():
    """Starts a real server on a free loopback port, and returns its address."""
    running = []

    def start(**limits):
        app = create_app(Settings(), **{"max_bytes": 2**20, "jobs": 2, "queue": 32} | limits)
        listener = socket.create_server(("127.0.0.1", 0))
        server = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while thread.is_alive() and not server.started:
            time.sleep(0.01)
        running.append((server, thread))
        return f"http://127.0.0.1:{listener.getsockname()[1]}"

    yield start
    for server, thread in running:
        server.should_exit = True
        thread.join()


FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--use-fake-device-for-media-stream",
]


@pytest.fixture(scope="module")
def browser():
    found = shutil.which("chromium") or shutil.which("google-chrome")
    path = needs(found, "needs Chromium on PATH")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def address(start_server):
    return start_server()


@pytest.fixture
def page(browser, address):
    permissions = ["clipboard-read", "clipboard-write", "camera"]
    page = browser.new_page(viewport={"width": 375, "height": 740}, permissions=permissions)
    problems = []
    page.on("pageerror", problems.append)
    page.on(
        "request",
        lambda request: (
            request.url.startswith((address, "blob:", "data:")) or problems.append(request.url)
        ),
    )
    page.goto(address)
    yield page
    assert problems == []
    page.close()
