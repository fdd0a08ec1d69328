import numpy as np
import pytest
from PIL import Image

from ocr2tex.ink.finder import Finder
from ocr2tex.models import SHIPPED
from ocr2tex.training.samples.crops import true_crops
from symbol_cnn import SYMBOLS, SymbolClassifier
from symbol_cnn.classes import KAGGLE_FOLDERS
from symbol_cnn.kaggle import read_kaggle
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import log_softmax
from symbol_cnn.training import load_classifier, save_classifier
from tests import pen


@pytest.fixture(scope="module")
def crops():
    formulas = [r"\frac{x^2 + 3}{\sqrt{7}} \leq 45 \div 6", r"\sum_{n=0}^{9}(a - b) \times \pi"]
    return true_crops(
        [pen.write(latex, seed) for latex in formulas for seed in range(4)], Finder()
    )[0]


def test_the_classes_cover_the_kaggle_folders():
    assert len(KAGGLE_FOLDERS) == 82
    assert {label for held in KAGGLE_FOLDERS.values() for label in held} | {"."} <= set(SYMBOLS)
    assert len(set(SYMBOLS)) == len(SYMBOLS) >= 160


def test_the_networks_are_small():
    sizes = {
        k: NetworkFolder.open(f, k).manifest["training"]["parameters"] for k, f in SHIPPED.items()
    }
    assert load_classifier().count_params() == sizes["symbol_cnn"] <= 1_000_000
    assert sum(sizes.values()) < 10_000_000


@pytest.mark.parametrize(
    ("latex", "folder"), [("3", "3"), (r"\leq", "leq"), ("a", "A"), (r"\div", "div")]
)
def test_one_glyph_in_our_labels_or_kaggles(latex, folder, tmp_path):
    classifier, image = SymbolClassifier(), pen.drawing(latex, unit=60)
    Image.fromarray(image).save(tmp_path / "glyph.jpg")
    for source in (image, 255 - image, image / 255, Image.fromarray(image), tmp_path / "glyph.jpg"):
        assert classifier.classify(source)[0][0] == latex
    assert classifier.classify(image, names="kaggle")[0][0] == folder
    assert classifier.classify(np.zeros((9, 9))) == []


def test_keras_and_onnx_agree(crops, tmp_path):
    model = load_classifier()
    expected = np.exp(log_softmax(np.array(model(crops.astype(np.float32) / 255)[0])))
    save_classifier(model, tmp_path, None, {})
    np.testing.assert_allclose(SymbolClassifier(tmp_path).run(crops)[0], expected, atol=1e-4)
    in_int8 = SymbolClassifier().run(crops)[0]
    assert abs(in_int8 - expected).max(1).mean() < 0.02
    assert (in_int8.argmax(1) == expected.argmax(1)).mean() > 0.97


def test_the_kaggle_download_is_read_with_case_restored_and_no_copy_across_the_split(tmp_path):
    root = tmp_path / "extracted_images"
    for folder in ("A", "X"):
        (root / folder).mkdir(parents=True)
    for size in range(30, 70):
        jpeg = pen.encoded(pen.drawing("A", unit=size), "JPEG")
        for name in (f"A/exp{size}.jpg", f"A/A_{size}.jpg", f"A/exp9{size}.jpg", f"X/x_{size}.jpg"):
            (root / name).write_bytes(jpeg)
    (root / "A" / "blank.jpg").write_bytes(pen.encoded(np.full((45, 45), 255, np.uint8), "JPEG"))
    (root / "A" / "broken.jpg").write_bytes(b"junk")
    glyphs = read_kaggle(tmp_path)
    assert sorted(glyph.label for glyph in glyphs) == ["A"] * 40 + ["x"] * 40
    test, train = (
        {g.ink.tobytes() for g in glyphs if g.held_out(0.3) == held} for held in (True, False)
    )
    assert test
    assert train
    assert not test & train
