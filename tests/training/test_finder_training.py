import numpy as np
import pytest

from ocr2tex.ink.finder import Finder
from ocr2tex.training.samples.page_ink import inked_page
from ocr2tex.training.steps.unets import STEADY_HEIGHT, unsteadiness
from tests import pen


def test_the_ink_of_a_page_lies_where_it_is_dark(tmp_path):
    (path := tmp_path / "page.png").write_bytes(pen.encoded(pen.page(["2 + 3 = 5", "x^{2} = 4"])))
    page = inked_page(path, Finder())
    ink, dark = page.ink > 127, page.grey < 128
    assert (ink & dark).sum() > 0.75 * (ink | dark).sum()
    assert 30 < page.unit < 50 and not page.light


def test_a_blank_page_has_no_ink_to_train_on(tmp_path):
    (path := tmp_path / "page.png").write_bytes(pen.encoded(np.full((200, 200), 230, np.uint8)))
    assert inked_page(path, Finder()) is None


def test_the_finder_is_steady_if_its_answers_move_with_the_tile():
    whole = np.random.default_rng(0).normal(size=(1, 40, 40, 6)).astype("f4")
    moved, inks = np.roll(whole, (-1, -2), (1, 2)), np.ones((2, 80, 80), "f4")
    larger = moved + np.array([0, 0, 0, 0, 0, 0.1], "f4")
    losses = [
        float(unsteadiness(np.vstack([whole, cut]), inks, (2, 4))) for cut in (moved, larger, whole)
    ]
    assert losses[:2] == pytest.approx([0, 0.1 * STEADY_HEIGHT], abs=0.01)
    assert losses[2] > 1
