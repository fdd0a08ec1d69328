import itertools

import numpy as np
import pytest

from ocr2tex import Recognizer
from ocr2tex.markup.decoder_tokens import VOCABULARY
from ocr2tex.training.steps.system_d import sample
from ocr2tex.training.synthesis.rendering import bitmap
from seq2seq.presets.catalogue import PRESETS
from seq2seq.presets.guided import CELL, GRID, train_guided
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.training import save_preset
from symbol_cnn.networks.fitting import Run, configure
from tests import pen

FORMULAS, WIDTH, SCALE = ["2 + 3", "8 - 5", "7 = 4", r"\frac{4}{7}"], 0.1, 0.5


def sample_of(latex):
    return sample(formula := pen.write(latex), bitmap(formula), SCALE)


def picture_of(latex):
    return 255 - bitmap(pen.write(latex)).image


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    configure(seed=0)
    folder, samples = tmp_path_factory.mktemp("d"), list(map(sample_of, FORMULAS))
    model = ImageToLatex(PRESETS["d"], len(VOCABULARY), WIDTH)
    run = Run(folder / "run", 0, steps=300, learning_rate=6e-3, warm_up=10)
    curve = train_guided(model, itertools.cycle(samples), run, samples, batch_pixels=6000)
    settings = {"preset": "d", "width": WIDTH, "scale": SCALE, "grid": GRID}
    save_preset(model, folder / "preset", VOCABULARY, {}, settings)
    return folder, curve


def test_each_symbol_is_guided_to_its_own_ink_and_structure_to_none():
    image, _, places = sample_of(r"\frac{4}{7}")
    bar, numerator, between, denominator, close, end = (np.nonzero(own)[0] for own in places)
    assert numerator.mean() < bar.mean() < denominator.mean()
    assert len(between) == len(close) == len(end) == 0
    rows, columns, _ = np.nonzero(image > 0.5)
    assert places.any(0)[rows // CELL, columns // CELL].all()


def test_a_narrow_d_learns_a_few_samples_by_heart(trained):
    folder, curve = trained
    assert curve[-1]["validation"] == 1
    for folders in ([folder], [folder, folder]):
        recognizer = Recognizer(model=folders)
        assert [recognizer.recognize(picture_of(f)).latex for f in FORMULAS] == FORMULAS


def test_both_scales_of_attention_lie_on_the_symbol_that_is_written(trained):
    result = Recognizer(model=trained[0]).recognize(picture_of("2 + 3"), mode="seq2seq")
    steps, drawn = result._origin.attention, bitmap(pen.write("2 + 3"))
    assert [step.token for step in steps[2:4]] == ["+  (coarse)", "+  (fine)"]
    assert len(steps[3].boxes) == 4 * len(steps[2].boxes)
    for index, step in enumerate(steps[:6]):
        left, top, right, bottom = step.boxes[step.weights.argmax()].clip(0)
        assert index // 2 + 1 in drawn.owners[top:bottom, left:right]
    assert np.ptp(np.asarray(result.draw_attention()), axis=2).max() > 100
