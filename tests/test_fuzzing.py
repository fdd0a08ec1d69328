"""Whatever a file holds, its reader raises nothing but ``Ocr2TexError``."""

import random
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from ocr2tex import Ocr2TexError, Result
from ocr2tex.evaluation.labelled import read_label_list
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.inputs.limits import MAX_PIXELS
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.markup.labels import LABELS

INKML = [
    path.read_bytes()
    for path in sorted((Path(__file__).parent / "inputs" / "files").glob("*.inkml"))
]
SPLINTERS = [
    *(c.encode() for c in "#*?'\"!,-<>&\0 "), b"1e999", b"nan", b"9" * 400,
    b"#" + b"F" * 400, b"\xff",
    b' contextRef="#a"', b' brushRef="#h"', b'<traceView traceDataRef="#a"/>', b"<traceGroup>",
    b'<?xml version="1.0" encoding="idna"?>', b'<context xml:id="a" contextRef="#a"/>',
]  # fmt: skip
LATEX = [
    *"{}{}^_&[]()|'x12 $%", "\\\\", "\\", r"\frac", r"\sqrt", r"\over",
    r"\choose", r"\text{", r"\hline",
    r"\qquad", r"\overline", r"\boxed", r"\binom", r"\mathbf", r"\ket", r"\left", r"\right.",
    *(rf"\{end}{{{name}}}" for end in ("begin", "end") for name in ("pmatrix", "cases", "matrix")),
    r"\begin{array}{c|c}", r"\end{array}", r"\begin{array}", *LABELS[::25],
]  # fmt: skip


def damaged(data, seed):
    rng, data = random.Random(seed), bytearray(data)
    for _ in range(rng.randint(1, 4)):
        # Most edits keep the XML well-formed, so that they reach what lies behind the parser.
        start = data.find(rng.choice((b">", b",", b" ", b'"')), rng.randrange(len(data))) + 1
        data[start : start + rng.choice((0, 0, 1, 3))] = rng.choice(SPLINTERS)
    return bytes(data)


@settings(max_examples=600)
@given(st.sampled_from(INKML), st.integers(0, 10**6))
def test_damaged_inkml(data, seed):
    with suppress(Ocr2TexError):
        assert OpenSource(damaged(data, seed)).page(0).pixels.size <= MAX_PIXELS


@settings(max_examples=800)
@given(st.lists(st.sampled_from(LATEX), max_size=14).map(" ".join))
def test_any_latex_is_refused_or_can_be_written_in_every_format(latex):
    assert isinstance(normalise(latex), list)
    try:
        result = Result.from_latex(latex)
    except Ocr2TexError:
        return
    assert result.mathml and result.tex and isinstance(result.typst + result.markdown, str)
    assert Result.from_dict(result.to_dict()) == result


@settings(max_examples=400)
@given(st.integers(0, 10**6), st.sampled_from([b"\t", b",", b";"]))
def test_a_damaged_label_list(tmp_path_factory, seed, separator):
    rows = b'file|latex\na.png|"x, y"\r\nb.png|$\\frac{1}{2}$\n'.replace(b"|", separator)
    (path := tmp_path_factory.getbasetemp() / "labels.csv").write_bytes(damaged(rows, seed))
    with suppress(Ocr2TexError):
        assert all(isinstance(example.latex, str) for example in read_label_list(path))
