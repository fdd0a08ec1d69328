"""Every ordinary form of one picture gives the same answer."""

import io

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from ocr2tex import Ocr2TexError, recognize, recognize_pages
from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.inputs.inkml import parse_inkml
from ocr2tex.inputs.traces import read_traces
from tests import pen

LATEX = "x^{2} + 3 = 7"
GREY = pen.drawing(LATEX)
IMAGE = Image.fromarray(GREY)
RGB = np.dstack([GREY, GREY, np.maximum(GREY, 150)])


def transparent(shade):
    return np.dstack([np.full((*GREY.shape, 3), shade, np.uint8), 255 - GREY])


def heic():
    pillow_heif.from_pillow(IMAGE.convert("RGB")).save(file := io.BytesIO())
    return file.getvalue()


FORMS = {
    **{
        kind: lambda k=kind: pen.encoded(RGB, k)
        for kind in "PNG JPEG WEBP BMP TIFF GIF PDF".split()
    },
    "HEIC": heic,
    "palette": lambda: pen.encoded(Image.fromarray(RGB).quantize(16)),
    "transparent palette": lambda: pen.encoded(Image.fromarray(transparent(255)).quantize(8)),
    "1-bit": lambda: pen.encoded(GREY > 127),
    "16-bit": lambda: pen.encoded(GREY.astype(np.uint16) * 257),
    "12 bits in 16": lambda: pen.encoded(GREY.astype(np.uint16) * 16, "TIFF"),
    "CMYK": lambda: pen.encoded(IMAGE.convert("CMYK"), "JPEG"),
    "dark on transparent": lambda: pen.encoded(transparent(0)),
    "light on transparent": lambda: pen.encoded(transparent(255)),
    "grey with alpha": lambda: Image.fromarray(transparent(0)).convert("LA"),
    "light on dark": lambda: 255 - GREY,
    "binary file": lambda: io.BytesIO(pen.encoded(GREY)),
    "bytearray": lambda: bytearray(pen.encoded(GREY)),
    "PIL": lambda: IMAGE,
    "bool": lambda: GREY < 128,
    "zeros and ones": lambda: (GREY < 128).astype(np.uint8),
    "uint16": lambda: RGB.astype(np.uint16) * 257,
    "int64": lambda: GREY.astype(np.int64),
    "float 0-1": lambda: RGB / 255,
    "float 0-255": lambda: GREY.astype(np.float32),
    "float standardised": lambda: (GREY - GREY.mean()) / GREY.std(),
    "one channel": lambda: GREY[..., None],
    "Fortran order": lambda: np.asfortranarray(RGB),
    "strokes": lambda: pen.strokes(LATEX),
    "tiny strokes with time": lambda: [[(x, y, 7) for x, y in s] for s in pen.strokes(LATEX, 1e-3)],
}


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    assert recognize(FORMS[form]()).latex == LATEX


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation(orientation, kind):
    stored = {
        1: GREY, 2: GREY[:, ::-1], 3: GREY[::-1, ::-1], 4: GREY[::-1],
        5: GREY.T, 6: np.rot90(GREY), 7: GREY[::-1, ::-1].T, 8: np.rot90(GREY, -1),
    }[orientation]  # fmt: skip
    exif = Image.Exif()
    exif[274] = orientation
    result = recognize(pen.encoded(np.ascontiguousarray(stored), kind, exif=exif))
    assert result.latex == LATEX
    assert result.lines[0].box == pytest.approx(recognize(GREY).lines[0].box, abs=2)


@pytest.mark.parametrize("name", ["数学 é.png", "wrong.jpg", "SHOUT.PNG", "none"])
def test_the_name_of_a_file_does_not_matter(tmp_path, name):
    (tmp_path / name).write_bytes(pen.encoded(GREY))
    assert recognize(tmp_path / name).latex == recognize(str(tmp_path / name)).latex == LATEX


@pytest.mark.parametrize(
    "encoding",
    "utf-8 utf-8-sig utf-16 utf-16-be utf-32 utf-32-le iso-8859-1 shift_jis cp037".split(),
)
def test_inkml_in_any_encoding(encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?><!-- § -->'
    assert recognize((declaration + pen.inkml(LATEX)).encode(encoding)).latex == LATEX


def test_inkml_channels_differences_and_pen_up():
    root = parse_inkml(
        b"""<ink>
        <traceFormat><channel name="T"/><channel name="X"/><channel name="Y"/></traceFormat>
        <trace>0 10 20, 1'2'-1, 2"1"0, 3 0 0</trace><trace type="penUp">0 1 1</trace></ink>"""
    )
    ((_, points),) = read_traces(root)
    assert points.tolist() == [[10, 20], [12, 19], [15, 18], [18, 17]]


def test_boxes_of_strokes_are_in_the_pens_coordinates():
    strokes = [np.array(stroke) + 5000 for stroke in pen.strokes(LATEX, 300)]
    points = np.concatenate(strokes)
    assert recognize(strokes).lines[0].box == pytest.approx(
        [*points.min(0), *points.max(0)], abs=35
    )


def test_mathwriting_files_are_read(data):
    examples = read_labelled(data / "mathwriting-samples")
    assert len(examples) == 11
    assert all(recognize(example.path).symbols and example.latex for example in examples)


@pytest.mark.parametrize("kind", ["PDF", "TIFF"])
def test_every_page_gives_a_result_and_none_is_dropped_silently(kind):
    others = [Image.new("L", (200, 100), 255), Image.fromarray(pen.drawing("4 + 5"))]
    document = pen.encoded(IMAGE, kind, save_all=True, append_images=others)
    assert [result.latex for result in recognize_pages(document)] == [LATEX, "", "4 + 5"]
    with pytest.raises(Ocr2TexError, match="has 3 pages"):
        recognize(document)


def test_the_input_is_left_unchanged():
    image = pen.photo(LATEX, paper="ruled")
    image.flags.writeable = False
    assert recognize(image).latex == LATEX
