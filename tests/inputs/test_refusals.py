import contextlib
import io
import struct
import sys
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocr2tex import Ocr2TexError, recognize
from ocr2tex.inputs.limits import MAX_BYTES
from tests import pen

GREY = pen.drawing("2 + 3")


def png_claiming(width, height):
    png = pen.encoded(GREY)
    header = b"IHDR" + struct.pack(">II", width, height) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


def test_file_errors_name_the_file_and_the_cause(tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "words.png").write_text("no picture here")
    with (tmp_path / "huge.png").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    causes = {
        "missing.png": "no such file",
        "": "is a folder",
        "empty.png": "the file is empty",
        "words.png": "not an image",
        "huge.png": "the file is over the limit of 256 MB",
    }
    for name, cause in causes.items():
        with pytest.raises(Ocr2TexError) as caught:
            recognize(tmp_path / name)
        assert str(caught.value).startswith(f"{tmp_path / name}: {cause}")


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP", "BMP", "TIFF", "GIF", "PDF"])
def test_truncated_file(kind):
    whole = pen.encoded(GREY, kind)
    with pytest.raises(Ocr2TexError, match="truncated or corrupt"):
        recognize(whole[: len(whole) // 2])


CASES = {
    "over the limit of 80 megapixels": png_claiming(30_000, 30_000),
    "65,535 pixels a side": np.zeros((1, 70_000), np.uint8),
    "separate marks are over the limit": np.tile(
        np.pad(np.zeros((11, 2), "u1"), 4, constant_values=255), (90, 190)
    ),
    "no pixels": np.zeros((0, 5)),
    "NaN": np.full((9, 9), np.nan),
    "expected an array of \\(height": np.zeros((2, 3, 4, 5)),
    "integers or floats": np.array([["a"]]),
    "expected a path": 42,
    "open as text": io.StringIO("x"),
    "stroke 2 is not a list of finite": [[(0, 0)], [(1, float("inf"))]],
    "stroke 1 is not": ["a.png"],
    "strokes are over the limit": [[(0, 0)]] * 20_000,
    "declares entities": b'<!DOCTYPE ink [<!ENTITY a "1 1">]><ink><trace>&a;</trace></ink>',
    "root element is <svg>": b"<svg/>",
    "not well-formed": b"<ink><trace>",
    "trace 1 is not a list": b"<ink><trace>1 2, x</trace></ink>",
    "cannot be decoded as klingon": b'<?xml version="1.0" encoding="klingon"?><ink/>',
}


@pytest.mark.parametrize("message", CASES)
@pytest.mark.filterwarnings("error")
def test_refusal(message):
    with pytest.raises(Ocr2TexError, match=message):
        recognize(CASES[message])


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(Ocr2TexError, match=r'PDF needs the pdf extra: pip install "\.\[pdf\]"'):
        recognize(b"%PDF-1.4")


@pytest.mark.parametrize("shape", [(1, 1), (2, 900), (300, 400), (300, 400, 3)])
@pytest.mark.parametrize("shade", [0, 128, 255])
def test_blank_image_gives_an_empty_result(shape, shade):
    result = recognize(np.full(shape, shade, np.uint8))
    assert (result.latex, result.lines, result.confidence) == ("", (), 0)


def test_no_strokes_give_an_empty_result():
    assert recognize([]).latex == recognize(b"<ink/>").latex == ""


def test_grainy_paper_under_uneven_light_is_blank():
    paper = np.linspace(120, 220, 600) + np.random.default_rng(0).normal(0, 5, (400, 600))
    assert recognize(paper).latex == ""


@pytest.mark.parametrize("grain", [1, 4, 12])
@pytest.mark.parametrize("shades", [2, 256])
@pytest.mark.parametrize("seed", [0, 1, 6])
def test_noise_is_not_believed(grain, shades, seed):
    noise = np.random.default_rng(seed).integers(0, shades, (480 // grain, 600 // grain))
    with contextlib.suppress(Ocr2TexError):
        result = recognize(np.kron(noise, np.ones((grain, grain))))
        # A blot of coarse noise can pass for a letter. Then the rest must show as unread.
        assert result.confidence < (0.3 if grain > 1 and len(result.unread) > 1 else 0.05)


@settings(max_examples=60)
@given(
    st.integers(1, 90),
    st.integers(1, 200),
    st.integers(0, 999),
    st.sampled_from([0.002, 0.05, 0.5]),
)
def test_any_small_image_gives_a_result_with_boxes_inside_it(height, width, seed, density):
    rng = np.random.default_rng(seed)
    image = np.where(
        rng.random((height, width)) < density,
        20,
        rng.integers(220, 222 + seed % 2 * 20, (height, width)),
    )
    for symbol in recognize(image).symbols:
        left, top, right, bottom = symbol.box
        assert 0 <= left < right <= width
        assert 0 <= top < bottom <= height
