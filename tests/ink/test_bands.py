import numpy as np
import pytest
import typst

from ocr2tex import recognize
from ocr2tex.ink.bands import band_rows
from tests import pen


def test_a_sheet_is_one_band():
    assert band_rows(np.zeros((3508, 2480), np.uint8)) == [slice(0, 3508)]


def test_bands_cover_a_long_page_and_cut_no_writing():
    page = np.tile(pen.page([r"\frac{2 + 3}{45}", "x^{2} = 4"], gap=40), (40, 1))
    page[::50] = 200  # Ruling.
    bands = band_rows(page)
    assert len(bands) > 3
    assert [band.start for band in bands] + [len(page)] == [0] + [band.stop for band in bands]
    assert all(page[band.start - 5 : band.start + 5].min() >= 200 for band in bands[1:])


def test_a_long_pdf_page_keeps_its_resolution_and_its_boxes():
    rows = "".join(f"#place(dy: {580 * n}pt, $ {n + 2} x + 3 = 7 $)" for n in range(24))
    pdf = typst.compile(f"#set page(width: 595pt, height: 14000pt, margin: 40pt)\n{rows}".encode())
    lines = recognize(pdf).lines
    assert [line.latex for line in lines] == [f"{n + 2}x + 3 = 7" for n in range(24)]
    assert lines[-1].box.top == pytest.approx((40 + 580 * 23) * 200 / 72, abs=15)


def test_long_ink_is_not_shrunk():
    line = [np.array(stroke) for stroke in pen.strokes("2x + 3 = 7")]
    strokes = [stroke + np.array([0, 400 * row]) for row in range(60) for stroke in line]
    assert [line.latex for line in recognize(strokes).lines] == ["2x + 3 = 7"] * 60
