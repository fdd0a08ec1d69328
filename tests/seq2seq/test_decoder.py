import json
import shutil

import numpy as np
import pytest

from ocr2tex import Ocr2TexError, Recognizer, recognize
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.markup.decoder_tokens import VOCABULARY, from_tokens, to_tokens
from ocr2tex.markup.tree import from_edges
from ocr2tex.models import SHIPPED, Models
from ocr2tex.modes.encoding import memory_of
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.page.contours import as_one_line
from ocr2tex.segmentation.shortlist import shortlist_symbols
from seq2seq.beam import beam_search
from seq2seq.grammar import STRUCTURE
from seq2seq.model import Decoder
from seq2seq.runtime import TrainedDecoder
from seq2seq.training import Sample, _batch, save_decoder
from symbol_cnn.networks.export import load_weights
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import log_softmax
from tests import pen

LATEX = r"\frac{x^{2}}{3} + 4"


def load_decoder(folder):
    opened = NetworkFolder.open(folder, "seq2seq")
    load_weights(model := Decoder(**opened.settings["sizes"]), opened)
    return model


@pytest.fixture(scope="module")
def memory():
    line = as_one_line(pen.ink_of(pen.drawing(LATEX)))
    return memory_of(shortlist_symbols(line, Models().classifier))


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(SHIPPED["seq2seq"], tmp_path / "seq2seq")
    return tmp_path


def test_it_takes_nothing_from_the_layout_parser(monkeypatch):
    monkeypatch.delattr(LayoutScorer, "score")
    assert recognize(pen.drawing(LATEX), mode="seq2seq").latex == LATEX


@pytest.mark.parametrize("width", [1, 3, 10])
def test_beam_width(width):
    assert Recognizer(beam_width=width).recognize(pen.drawing(LATEX), mode="seq2seq").latex == LATEX


def test_an_ensemble_of_copies_reads_as_one_does(copy):
    image = pen.drawing(LATEX)
    together = Recognizer(model=[copy, copy]).recognize(image, mode="seq2seq")
    assert together.confidence == pytest.approx(recognize(image, mode="seq2seq").confidence)


def test_onnx_steps_agree_with_the_keras_training_graph(memory):
    best = beam_search(Models().decoders, memory, GRAMMAR, 1)[0]
    inked = [index for index, step in enumerate(best.steps) if step.token not in STRUCTURE]
    sample = Sample(memory, [s.token for s in best.steps], [best.steps[i].position for i in inked])
    _, logits = load_decoder(SHIPPED["seq2seq"])(*_batch([sample], GRAMMAR.index)[:-1])
    expected = [best.steps[index].rivals for index in inked]
    corrected = np.array(logits)[0, inked] + memory.corrections[sample.positions]
    np.testing.assert_allclose(log_softmax(corrected), expected, atol=2e-3)


def test_a_decoder_with_random_weights_still_ends_with_valid_output(memory, tmp_path):
    model, rng = load_decoder(SHIPPED["seq2seq"]), np.random.default_rng(0)
    model.set_weights([rng.normal(0, 0.3, weights.shape) for weights in model.get_weights()])
    save_decoder(model, tmp_path, VOCABULARY, {}, {"encoder": "any"})
    decoder = TrainedDecoder(tmp_path, VOCABULARY, "any")
    for decoders in ([decoder], [decoder, *Models().decoders]):
        found = beam_search(decoders, memory, GRAMMAR, 8)
        assert found
        for tokens in ([step.token for step in hypothesis.steps] for hypothesis in found):
            assert to_tokens(from_edges(*from_tokens(tokens))) == tokens


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"settings": {"encoder": "0" * 64, "sizes": {"tokens": len(VOCABULARY)}}},
            "was trained on the symbol CNN 000000000000",
        ),
        ({"format_version": 2}, "needs a newer ocr2tex"),
        ({"classes": ["x"]}, "other classes"),
        ({"kind": "layout"}, "holds a layout network"),
        ({"checksums": None}, "damaged manifest"),
    ],
)
def test_a_folder_that_does_not_fit_is_refused(copy, change, message):
    manifest = copy / "seq2seq" / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    with pytest.raises(Ocr2TexError, match=message):
        Recognizer(model=copy)


def test_a_damaged_folder_is_refused(copy):
    graph = copy / "seq2seq" / "emit.onnx"
    graph.write_bytes(graph.read_bytes()[:-1])
    with pytest.raises(Ocr2TexError, match=r"emit\.onnx: damaged"):
        Recognizer(model=copy)
    graph.unlink()
    with pytest.raises(Ocr2TexError, match=r"emit\.onnx: No such file"):
        Recognizer(model=copy)
    with pytest.raises(Ocr2TexError, match="not a model folder"):
        Recognizer(model=copy / "seq2seq")
