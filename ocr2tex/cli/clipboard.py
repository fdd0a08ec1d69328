"""The system's clipboard: an image from it, and text to it."""

from __future__ import annotations

import io
import os
import shutil
import subprocess
import sys

from PIL import Image

from ocr2tex.cli.inputs import Input
from ocr2tex.errors import Ocr2TexError

COPY_SECONDS = 10


def from_clipboard() -> list[Input]:
    from PIL import ImageGrab

    try:
        content = ImageGrab.grabclipboard()
    except (NotImplementedError, OSError) as error:
        raise Ocr2TexError(f"clipboard: cannot be read: {error}") from error
    if isinstance(content, Image.Image):
        content.save(png := io.BytesIO(), "PNG")
        return [Input("clipboard", png.getvalue())]
    if not content:
        raise Ocr2TexError("clipboard: holds no image")
    return [Input(name) for name in content]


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
    data = text.encode("utf-16-le" if sys.platform == "win32" else "utf-8", "replace")
    try:
        # xclip stays behind to serve the text, and must not keep our output open.
        subprocess.run(
            copy_command(),
            input=data,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=COPY_SECONDS,
            check=True,
            env=os.environ | {"LC_CTYPE": "UTF-8"} if sys.platform == "darwin" else None,
        )
    except (subprocess.SubprocessError, OSError) as error:
        raise Ocr2TexError(f"clipboard: cannot be written: {error}") from error
