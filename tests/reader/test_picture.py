import numpy as np

from ocr2tex.reader.picture import ALONG, CELL_WIDTH, framed

STROKES = np.full((50, 1200), 200, np.uint8)


def test_a_wobble_in_the_symbol_height_seldom_changes_the_pictures_width():
    widths = np.array([framed(STROKES, unit).shape[1] for unit in 30 * 1.01 ** np.arange(40)])
    assert np.mean(widths[1:] != widths[:-1]) < 0.15


def test_a_line_is_stretched_by_a_few_per_cent_at_most():
    for unit in range(20, 60):
        inked = framed(STROKES, unit).shape[1] - 2 * CELL_WIDTH
        assert abs(inked / (1200 / unit * ALONG) - 1) < 0.06


def test_a_speck_gets_one_cell():
    assert framed(STROKES[:1, :1], 36).shape == (32, 3 * CELL_WIDTH)
