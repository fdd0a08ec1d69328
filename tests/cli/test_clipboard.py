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


@pytest.fixture
def screenshot(display):
    png = pen.encoded(pen.drawing("2 + 3"))
    subprocess.run([*XCLIP, "-t", "image/png"], input=png, stdout=subprocess.DEVNULL, check=True)
    assert any(pasted() == png for _ in range(1000))  # xclip ends before it has the clipboard.


def pasted():
    return subprocess.run([*XCLIP, "-o"], capture_output=True, timeout=10).stdout


def replace_writing(folder, monkeypatch, script):
    """Put an xclip first on the path that reads as the real one does, and writes by ``script``."""
    (stand_in := folder / "xclip").write_text(
        f'#!/bin/sh\nreal="{shutil.which("xclip")}"\n'
        f'case " $* " in *" -o "*) exec "$real" "$@";; esac\n{script}\n'
    )
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)


def test_a_screenshot_on_the_clipboard_becomes_latex_on_it(screenshot, cli):
    assert cli("--clipboard", "--copy")[:2] == (0, "2 + 3\n")
    assert pasted() == b"2 + 3"


def test_copy_ends_only_when_the_answer_can_be_pasted(screenshot, cli, tmp_path, monkeypatch):
    late = 'text=$(cat); (sleep 0.5; printf %s "$text" | "$real" "$@") &'
    replace_writing(tmp_path, monkeypatch, late)
    assert cli("--clipboard", "--copy")[:2] == (0, "2 + 3\n")
    assert pasted() == b"2 + 3"


def test_an_answer_that_never_arrives_is_an_error_and_is_still_printed(
    screenshot, cli, tmp_path, monkeypatch
):
    replace_writing(tmp_path, monkeypatch, "cat >/dev/null")
    monkeypatch.setattr("ocr2tex.cli.clipboard.ARRIVAL_SECONDS", 0.2)
    assert cli("--clipboard", "--copy") == (
        1,
        "2 + 3\n",
        "ocr2tex: clipboard: cannot be written: xclip ended, but the text did not arrive\n",
    )


def test_without_a_display_copy_is_refused_before_any_work(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("sys.platform", "linux")
    assert cli("--example", "--copy") == (
        1,
        "",
        "ocr2tex: --copy needs a display, and wl-copy, xclip or xsel\n",
    )


def test_under_wayland_an_image_is_pasted_with_xclip_if_that_is_all_there_is(
    cli, labelled, tmp_path, monkeypatch
):
    (xclip := tmp_path / "xclip").write_text(f"#!/bin/sh\n/bin/cat '{labelled / '0.png'}'\n")
    xclip.chmod(0o755)
    for name, value in (("PATH", tmp_path), ("WAYLAND_DISPLAY", "wayland-0"), ("DISPLAY", ":0")):
        monkeypatch.setenv(name, str(value))
    assert cli("--clipboard")[:2] == (0, "2 + 3\n")
    xclip.unlink()
    assert "needs wl-paste" in cli("--clipboard")[2]
