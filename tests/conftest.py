import os
import shutil
import sys
from pathlib import Path

import cv2
import pytest
from hypothesis import HealthCheck, settings

from benchmarks.validity import printed_by_pdflatex
from ocr2tex.cli.main import main
from symbol_cnn.networks.environment import quiet_tensorflow
from tests import pen

quiet_tensorflow()
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=120,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def needs(found, reason):
    """Skip where something optional is missing, except in CI, which provides it all."""
    if not found:
        (pytest.fail if os.environ.get("OCR2TEX_NO_SKIPS") else pytest.skip)(reason)
    return found


@pytest.fixture(autouse=True)
def single_precision():
    """Fine-tuning may choose bfloat16, which Keras then keeps for the whole process."""
    yield
    if keras := sys.modules.get("keras"):
        keras.mixed_precision.set_global_policy("float32")


@pytest.fixture(scope="session")
def data():
    return Path(needs(os.environ.get("OCR2TEX_DATA"), "set OCR2TEX_DATA to the data folder"))


@pytest.fixture(scope="session")
def katex():
    """The folder of the katex npm package."""
    found = shutil.which("node") and os.environ.get("OCR2TEX_KATEX")
    return Path(needs(found, "needs Node.js, and OCR2TEX_KATEX set to node_modules/katex"))


@pytest.fixture
def pdflatex(tmp_path):
    """Gives the text that a document prints."""
    needs(shutil.which("pdflatex") and shutil.which("pdftotext"), "needs pdflatex and pdftotext")
    return lambda document: printed_by_pdflatex(document, tmp_path)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def labelled(tmp_path):
    """A folder of four drawings with labels.tsv."""
    folder = tmp_path / "labelled"
    folder.mkdir()
    formulas = ["2 + 3", "x^{2} = 4", r"\frac{3}{7}", "-5 + 8"]
    for number, latex in enumerate(formulas):
        (folder / f"{number}.png").write_bytes(pen.encoded(pen.drawing(latex)))
    (folder / "labels.tsv").write_text("".join(f"{n}.png\t{f}\n" for n, f in enumerate(formulas)))
    return folder


@pytest.fixture
def cores():
    before = cv2.getNumThreads()
    yield cv2.setNumThreads
    cv2.setNumThreads(before)
