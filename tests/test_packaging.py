"""The wheel, used away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
SCRIPT = """
import socket, sys
socket.socket.connect = None
extras = "tensorflow keras sklearn nltk sympy fastapi matplotlib rapidfuzz rapidocr typst"
for extra in extras.split():
    sys.modules[extra] = None
import ocr2tex
from ocr2tex.cli.main import main
assert ocr2tex.__file__.startswith(sys.argv[1])
sys.exit(main(["--example"]) or main(["--example", "--mode", "seq2seq"]))
"""


def test_the_wheel_is_small_and_works_offline_without_any_extra(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "node_modules", "tests"),
    )
    build = [
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--no-isolation",
        "--outdir",
        tmp_path,
        source,
    ]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert wheel.stat().st_size <= 40e6
    with zipfile.ZipFile(wheel) as archive:
        assert {"ocr2tex/py.typed", "ocr2tex/web/static/index.html"} <= set(archive.namelist())
        archive.extractall(installed)
    environment = os.environ | {"PYTHONPATH": str(installed)}
    out = subprocess.check_output(
        [sys.executable, "-c", SCRIPT, installed], cwd=installed, env=environment, text=True
    )
    assert out.splitlines() == [r"x = \frac{-b \pm \sqrt{b^{2} - 4ac}}{2a}"] * 2
