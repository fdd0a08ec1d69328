"""On a real X clipboard, under Xvfb."""

import os
import shutil
import subprocess

import pytest

from tests import pen
from tests.conftest import needs

XCLIP = ["xclip", "-selection", "clipboard"]


@pytest.fixture
def display(monkeypatch):
    needs(shutil.which("Xvfb") and shutil.which("xclip"), "needs Xvfb and xclip")
    reading, writing = os.pipe()
    command = ["Xvfb", "-displayfd", str(writing), "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[writing], stderr=subprocess.DEVNULL) as server:
        os.close(writing)
        with open(reading) as number:
            monkeypatch.setenv("DISPLAY", f":{number.readline().strip()}")
        monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
        yield
        server.terminate()


def test_a_screenshot_on_the_clipboard_becomes_latex_on_it(display, cli):
    png = pen.encoded(pen.drawing("2 + 3"))
    subprocess.run([*XCLIP, "-t", "image/png"], input=png, stdout=subprocess.DEVNULL, check=True)
    assert cli("--clipboard", "--copy")[:2] == (0, "2 + 3\n")
    assert subprocess.check_output([*XCLIP, "-o"], timeout=10) == b"2 + 3"


def test_without_a_display_copy_is_refused_before_any_work(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("sys.platform", "linux")
    assert cli("--example", "--copy") == (
        1,
        "",
        "ocr2tex: --copy needs a display, and wl-copy, xclip or xsel\n",
    )
