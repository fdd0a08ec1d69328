"""The system's clipboard: an image from it, and text to it."""

from __future__ import annotations

import io
import os
import shutil
import subprocess
import sys
import time

from PIL import Image

from ocr2tex.cli.inputs import Input
from ocr2tex.errors import Ocr2TexError

COPY_SECONDS = 10
#: These X programs end at once, and leave a child to take the clipboard. Until it has done so, a
#: paste gives what was there before. So we paste with them until the text is there.
PASTE_COMMANDS = {
    "xclip": ["xclip", "-selection", "clipboard", "-o"],
    "xsel": ["xsel", "--clipboard", "--output"],
}
#: How long the child may take on a busy machine, how long one paste, and the pause between two.
ARRIVAL_SECONDS, ANSWER_SECONDS, PAUSE_SECONDS = 5.0, 1.0, 0.01


def from_clipboard() -> list[Input]:
    from PIL import ImageGrab

    try:
        # Under Wayland, Pillow asks wl-paste alone. xclip reaches the same clipboard by XWayland.
        if os.environ.get("WAYLAND_DISPLAY") and not shutil.which("wl-paste"):
            return [Input("clipboard", _image_from_xclip())]
        content = ImageGrab.grabclipboard()
    except (NotImplementedError, OSError, subprocess.TimeoutExpired) as error:
        raise Ocr2TexError(f"clipboard: cannot be read: {error}") from error
    if isinstance(content, Image.Image):
        content.save(png := io.BytesIO(), "PNG")
        return [Input("clipboard", png.getvalue())]
    if not content:
        raise Ocr2TexError("clipboard: holds no image")
    return [Input(name) for name in content]


def _image_from_xclip() -> bytes:
    if not (os.environ.get("DISPLAY") and shutil.which("xclip")):
        raise Ocr2TexError("--clipboard needs wl-paste, or xclip and XWayland")
    command = [*PASTE_COMMANDS["xclip"], "-t", "image/png"]
    image = subprocess.run(command, capture_output=True, timeout=COPY_SECONDS).stdout
    if not image.startswith(b"\x89PNG"):  # An owner that has only text may answer with that.
        raise Ocr2TexError("clipboard: holds no image")
    return image


def copy_command() -> list[str]:
    """The program that takes text for the clipboard on its standard input."""
    commands = {"win32": [["clip"]], "darwin": [["pbcopy"]]}.get(sys.platform, [])
    if os.environ.get("WAYLAND_DISPLAY"):
        commands.append(["wl-copy"])
    if os.environ.get("DISPLAY"):
        commands += [["xclip", "-selection", "clipboard"], ["xsel", "--clipboard", "--input"]]
    if not (found := [command for command in commands if shutil.which(command[0])]):
        raise Ocr2TexError("--copy needs a display, and wl-copy, xclip or xsel")
    return found[0]


def to_clipboard(text: str) -> None:
    """Returns when the text can be pasted."""
    command = copy_command()
    data = text.encode("utf-16-le" if sys.platform == "win32" else "utf-8", "replace")
    try:
        # xclip stays behind to serve the text, and must not keep our output open.
        subprocess.run(
            command,
            input=data,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=COPY_SECONDS,
            check=True,
            env=os.environ | {"LC_CTYPE": "UTF-8"} if sys.platform == "darwin" else None,
        )
        if paste := PASTE_COMMANDS.get(command[0]):
            _wait_for(data, paste)
    except (subprocess.SubprocessError, OSError) as error:
        raise Ocr2TexError(f"clipboard: cannot be written: {error}") from error


def _wait_for(data: bytes, paste: list[str]) -> None:
    deadline = time.monotonic() + ARRIVAL_SECONDS
    while _pasted(paste) != data:
        if time.monotonic() > deadline:
            raise TimeoutError(f"{paste[0]} ended, but the text did not arrive")
        time.sleep(PAUSE_SECONDS)


def _pasted(paste: list[str]) -> bytes | None:
    """None if there is no answer, as when the old owner quits just as it is asked."""
    try:
        return subprocess.run(paste, capture_output=True, timeout=ANSWER_SECONDS).stdout
    except subprocess.TimeoutExpired:
        return None
