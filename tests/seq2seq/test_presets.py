import itertools

import cv2
import numpy as np
import pytest

from benchmarks.references import KEPT_D
from ocr2tex import Recognizer
from ocr2tex.markup.decoder_tokens import VOCABULARY, to_tokens
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.plots.attention import ATTENTION_PANEL
from seq2seq.presets.catalogue import PRESETS, prepare
from seq2seq.presets.encoders import classifier_a
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.training import save_preset, train_preset
from symbol_cnn.networks.fitting import Run, configure
from tests import pen

FORMULAS = ["2 + 3", "x^{8}", r"\frac{4}{7}"]


def test_system_a_has_the_published_size():
    assert classifier_a().count_params() == 530_130


@pytest.mark.parametrize("name", "abc")
def test_a_narrow_preset_learns_a_few_samples_by_heart(name, tmp_path):
    configure(seed=0)
    width, images = 0.1, [pen.drawing(latex) for latex in FORMULAS]
    samples = [
        (
            prepare(pen.ink_of(image).mask, PRESETS[name], 0.3),
            [GRAMMAR.index[t] for t in to_tokens(read_latex(latex))],
        )
        for image, latex in zip(images, FORMULAS, strict=True)
    ]
    model = ImageToLatex(PRESETS[name], len(VOCABULARY), width)
    # A's encoder is frozen, and here untrained, so the pictures look nearly alike to its decoder.
    steps = 1500 if name == "a" else 200
    run = Run(tmp_path / "run", 0, steps=steps, learning_rate=6e-3, warm_up=10)
    train_preset(model, itertools.cycle(samples), run, batch_size=3)
    save_preset(
        model, tmp_path / "preset", VOCABULARY, {}, {"preset": name, "width": width, "scale": 0.3}
    )
    for folders in ([tmp_path], [tmp_path, tmp_path]):
        recognizer = Recognizer(model=folders)
        assert [recognizer.recognize(image, mode="seq2seq").latex for image in images] == FORMULAS


@pytest.mark.parametrize("unit", [26, 30])
def test_a_formula_of_many_scripts_is_not_taken_for_small_writing(unit):
    latex = "x_{1}^{2} + x_{2}^{3}"
    image = pen.drawing(latex, unit=unit)
    (line,) = Recognizer(model=KEPT_D[0]).recognize(image, mode="seq2seq").lines
    left, top, width, height = cv2.boundingRect(cv2.inRange(image, 0, 128))
    assert line.latex == latex
    assert line.box == pytest.approx((left, top, left + width, top + height), abs=2)


def test_attention_is_drawn_within_the_picture():
    pale = np.maximum(pen.drawing("2 + 3", margin=0.2), 100)
    result = Recognizer(model=KEPT_D[0]).recognize(pale, mode="seq2seq")
    sheet = np.array(result.draw_attention())
    assert sheet[40 : ATTENTION_PANEL[1]].max(2).min() > 50
