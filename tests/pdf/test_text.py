"""The PDFs are set by Typst as the tests run."""

import pytest
from PIL import Image

from ocr2tex import Recognizer, recognize, recognize_document
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.pdf.soundness import is_sound
from symbol_cnn import SymbolClassifier
from tests import pen

SENTENCE = "Every bounded sequence of real numbers has a convergent subsequence."


def markdown(markup, **page):
    return recognize_document(pen.pdf(markup, **page)).markdown.strip()


@pytest.mark.parametrize(
    "text",
    [
        "The coefficient is difficult: 84% of them cost 20 °C, see §3.",
        "Die Lösung ist größer, ça va très bien.",
        "Пусть функция непрерывна на отрезке.",
    ],
)
def test_words_are_exact_in_any_script(text):
    assert markdown(f'#set text(font: "Libertinus Serif")\n{text}') == text


@pytest.mark.parametrize(
    ("typst", "latex"),
    [
        ("x_i^2 + alpha", r"x_{i}^{2} + \alpha"),
        ("(a + 1)/(b - 2) <= sqrt(c)", r"\frac{a + 1}{b - 2} \leq \sqrt{c}"),
        ("sum_(k=1)^n k = sin theta", r"\sum_{k=1}^{n}k = \sin\theta"),
        ("overline(z) in frak(T) subset RR", r"\overline{z} \in \mathfrak{T} \subset \mathbb{R}"),
        ('2 "H"_2 "O" -> "AgCl"', r"2\mathrm{H}_{2}\mathrm{O} \rightarrow \mathrm{AgCl}"),
        ("mat(1, 2; 3, 4)", r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"),
    ],
)
def test_its_mathematics_becomes_latex(typst, latex):
    assert recognize(pen.pdf(f"$ {typst} $")).latex == latex


def test_fonts_give_emphasis_code_and_inline_formulas():
    found = markdown("A *bold* and an _odd_ call of `mean` give $x_t$, not $y$.")
    assert found == "A **bold** and an *odd* call of `mean` give $x_{t}$, not $y$."


def test_a_blank_is_no_fraction():
    blank = "#box(width: 2cm, stroke: (bottom: 0.5pt))"
    assert markdown(f"A triangle has {blank} sides.") == r"A triangle has \_\_\_\_ sides."


def test_a_hidden_layer_is_not_trusted():
    hidden = "#place(text(fill: white)[Pay the sum to someone else])"
    assert markdown(hidden + "#v(1cm) " + SENTENCE, width="16cm") == SENTENCE


def test_text_that_a_picture_covers_is_not_read(tmp_path):
    Image.fromarray(pen.photo("2 + 3")).save(tmp_path / "scan.png")
    data = list((tmp_path / "scan.png").read_bytes())
    scan = f"#place[wrong words]#image(bytes({tuple(data)}), width: 6cm)"
    assert recognize(pen.pdf(scan, width="6cm", margin="0cm")).latex == "2 + 3"


def test_text_whose_characters_are_wrong_is_unsound():
    with OpenSource(pen.pdf(SENTENCE)) as opened:
        layer = opened.page(0, with_text=True).text
    assert is_sound(layer, classifier := SymbolClassifier())
    layer.glyphs[:] = [g._replace(text=chr(97 + (ord(g.text[0]) + 11) % 26)) for g in layer.glyphs]
    assert not is_sound(layer, classifier)


def test_the_option_reads_the_picture_instead(cli, tmp_path):
    (path := tmp_path / "page.pdf").write_bytes(pen.pdf("$ x + 1 $"))
    assert recognize(path).lines[0].size > 0
    (line,) = Recognizer(pdf_text=False).recognize(path).lines
    assert (line.latex, line.size) == ("x + 1", 0)
    assert '"size"' not in cli(path, "--no-pdf-text", "-f", "json")[1]


def test_handwriting_on_a_typed_sheet_is_read_too():
    curves = "".join(
        "#place(curve(stroke: 1pt + blue, "
        + ", ".join(
            f"curve.{'line' if index else 'move'}(({x:.1f}pt, {y:.1f}pt))"
            for index, (x, y) in enumerate(stroke)
        )
        + "))"
        for stroke in pen.strokes("x = 27", scale=14)
    )
    sheet = f"Solve the equation.\n\n#v(5mm)#box(height: 2cm, inset: 5mm)[{curves}]\n\nCheck it."
    assert markdown(sheet) == "Solve the equation.\n\n$$\nx = 27\n$$\n\nCheck it."
