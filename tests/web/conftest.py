import socket
import threading
import time

import pytest
import uvicorn

from ocr2tex.batch import Settings
from ocr2tex.web.app import create_app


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
