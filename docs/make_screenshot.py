"""Takes the picture of the notebook, with Chromium: ``python -m docs.make_screenshot``.

The handwriting is the stroke font in tests/pen.py, and the photos are simulated.
"""

import shutil
import socket
import threading
from pathlib import Path

import uvicorn
from playwright.sync_api import expect, sync_playwright

from docs.make_pictures import NOTES
from ocr2tex.batch import Settings
from ocr2tex.web.app import create_app
from tests import pen
from tests.web.conftest import FLAGS

MORE = [
    (0, 4, "Their total is $1 + 3 = 4$"),
    (0, 3.5, "Then find the area under the curve"),
    (3, 4.4, r"$\int_{1}^{3} x^{2} dx = \frac{26}{3}$"),
]

if __name__ == "__main__":
    listener = socket.create_server(("127.0.0.1", 0))
    app = create_app(Settings(), max_bytes=2**25, jobs=1, queue=8)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
    threading.Thread(target=server.run, args=([listener],), daemon=True).start()
    photos = [pen.notes(lines, paper="ruled", shadow=0.12) for lines in (NOTES + MORE, NOTES)]
    files = [
        {"name": f"notes-{n}.png", "mimeType": "image/png", "buffer": pen.encoded(photo)}
        for n, photo in enumerate(photos, 1)
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1200, "height": 860})
        page.goto(f"http://127.0.0.1:{listener.getsockname()[1]}")
        page.set_input_files("#file", files)
        expect(page.locator("#pages .read")).to_have_count(2, timeout=60_000)
        page.locator("#document .line").nth(2).click()
        expect(page.locator("#preview")).to_contain_text("solutions")
        page.screenshot(path=Path(__file__).with_name("page.png"))
