"""The pages are set by Typst or drawn by ``tests/pen.py`` as the tests run."""

import io

import numpy as np
import pytest
from PIL import Image

from ocr2tex import Document, Ocr2TexError, Result, recognize, recognize_document
from tests import pen

LONG = (
    "The sum of the first odd numbers is always a square, as a picture made of dots shows at once. "
    "The same picture proves several other facts about whole numbers."
)
OTHER = (
    "Cubes behave in a similar way, although the argument for them takes considerably longer. " * 2
)
ROWS = [["Metal", "Density"], ["Iron", "7.87"], ["Copper", "8.96"], ["Lead", "11.34"]]
CELLS = ", ".join(f"[{cell}]" for row in ROWS for cell in row)
PLOT = (
    "#box(width: 6cm, height: 3cm, stroke: 0.5pt, curve(curve.move((2mm, 28mm)), "
    "curve.cubic((2cm, -4cm), (4cm, 7cm), (58mm, 2mm))))\n\n#v(-2mm) 0 #h(2cm) 5 #h(2cm) 10"
)


def read(markup, *, as_picture=False, **page):
    data = pen.pdf(markup, **page)
    return recognize_document(data, pdf_text=not as_picture)


@pytest.mark.parametrize("as_picture", [False, True])
def test_headings_paragraphs_and_lists(as_picture):
    markup = f"= Squares\n{LONG}\n\n- First point here\n- Second point there\n\n{OTHER}"
    blocks = read(markup, as_picture=as_picture).blocks
    assert [b.kind for b in blocks] == ["heading", "paragraph", "item", "item", "paragraph"]
    assert len(blocks[1].lines) > 2
    assert all(0 < b.confidence <= 1 and b.box.left < b.box.right for b in blocks)


@pytest.mark.parametrize("as_picture", [False, True])
def test_a_label_never_joins_its_formula(as_picture):
    found = read("Solve these.\n+ $x - 9 = 0$\n+ $3x + 4 = 19$", as_picture=as_picture).markdown
    assert found.endswith("1. $x - 9 = 0$\n2. $3x + 4 = 19$\n")


def test_a_decimal_point_is_no_label():
    assert recognize(pen.drawing("2.3 + 4")).markdown == "$$\n2.3 + 4\n$$"


def test_lists_nest_and_hold_displays():
    found = read("+ Show that\n  $ a = b $\n  - for even numbers\n+ Conclude.").markdown
    assert (
        found == "1. Show that\n\n   $$\n   a = b\n   $$\n\n   - for even numbers\n\n2. Conclude.\n"
    )


def test_broken_words_are_mended_and_compounds_kept():
    lines = (
        "The approximation of this kind is con- \\ sidered good when it is not time- \\ varying."
    )
    assert read(lines, width="8.4cm").markdown == (
        "The approximation of this kind is considered good when it is not time-varying.\n"
    )


@pytest.mark.parametrize("as_picture", [False, True])
def test_narrow_columns_are_read_in_order(as_picture):
    markup = f"#set par(justify: true)\n#columns(2, gutter: 10pt)[{LONG} #colbreak() {OTHER}]"
    first, second = read(markup, as_picture=as_picture).markdown.strip().split("\n\n")
    assert first.startswith("The sum of") and first.endswith("whole numbers.")
    assert second.startswith("Cubes behave")


def test_a_paragraph_runs_on_over_a_page_and_its_furniture(cli, tmp_path):
    text = " ".join([LONG] * 8)
    head = '#set page(header: [Notes on sums #h(1fr) Chapter 2], numbering: "1")\n'
    data = pen.pdf(head + "#set par(justify: true)\n" + text, height="10cm", margin="1.6cm")
    document = recognize_document(data)
    assert [page.number for page in document.pages] == [1, 2]
    assert document.markdown == text + "\n"
    (tmp_path / "two.pdf").write_bytes(data)
    assert cli(tmp_path / "two.pdf", "-f", "markdown")[1].strip() == text


def test_footnotes_are_kept():
    found = read("The rod is 25#footnote[Measured warm.] long.", height="5cm").markdown
    assert found == "The rod is 25[^1] long.\n\n[^1]: Measured warm.\n"


def test_a_derivation_is_aligned_and_its_tall_brackets_stretch():
    found = read("Then\n$ y &= (1 + 1/n)^n \\ &= e $").markdown
    assert (
        r"\begin{aligned} y & = \left(1 + \frac{1}{n}\right)^{n} \\\ & = e \end{aligned}" in found
    )


@pytest.mark.parametrize("as_picture", [False, True])
def test_an_equation_number_is_a_tag(as_picture):
    markup = '#set math.equation(numbering: "(1)")\nWe know that\n$ a + b = c $'
    assert "a + b = c \\tag{1}" in read(markup, as_picture=as_picture).markdown


@pytest.mark.parametrize("as_picture", [False, True])
@pytest.mark.parametrize("style", ["", "stroke: none, column-gutter: 1cm,"])
def test_a_table_with_rules_or_without_becomes_a_table(style, as_picture):
    (table,) = read(f"#table(columns: 2, {style} {CELLS})", as_picture=as_picture).blocks
    assert [["".join(s.text for s in cell.spans) for cell in row] for row in table.rows] == ROWS


@pytest.mark.parametrize("paper", ["ruled", "squared"])
def test_ruled_paper_is_no_table(paper):
    lines = ["x + 1 = 2", "3 + 4 = 7", "y - 5 = 8", "2 + 3 = 5"]
    photo = pen.photo(r" \\ ".join(lines), paper=paper, ruling_contrast=0.5)
    assert {block.kind for block in recognize_document(photo).blocks} == {"display"}


def test_a_grid_that_the_writing_crosses_is_no_table():
    picture = pen.page(["23 + 45 = 68", "57 - 34 = 23", "62 + 27 = 89", "96 - 42 = 54"], gap=30)
    paper = np.full_like(picture, 255)
    paper[10::52] = paper[:, 10::52] = 150
    blocks = recognize_document(np.minimum(picture, paper)).blocks
    assert {block.kind for block in blocks} == {"display"}


def test_code_keeps_its_indents():
    code = "def mean(values):\n    for v in values:\n        total += v"
    assert read(f"Run this:\n```\n{code}\n```").markdown == f"Run this:\n\n```\n{code}\n```\n"


@pytest.mark.parametrize("as_picture", [False, True])
def test_a_figure_is_kept_as_a_picture_with_its_labels(as_picture, tmp_path):
    document = read(
        f"The wave is shown below.\n\n{PLOT}\n\n#v(6mm) It is periodic.", as_picture=as_picture
    )
    assert [block.kind for block in document.blocks] == ["paragraph", "figure", "paragraph"]
    assert Image.open(io.BytesIO(document.blocks[1].picture)).width > 400
    assert "![Figure]()" in document.markdown
    document.save(tmp_path / "my notes.md")
    (saved,) = (tmp_path / "my-notes-figures").iterdir()
    assert f"![Figure](my-notes-figures/{saved.name})" in (tmp_path / "my notes.md").read_text()


def test_the_command_saves_figures_beside_its_output(cli, tmp_path, pdflatex):
    (tmp_path / "plot.pdf").write_bytes(pen.pdf(f"The wave is shown below.\n\n{PLOT}"))
    assert cli(tmp_path / "plot.pdf", "-o", tmp_path / "out.tex")[0] == 0
    assert "out-figures/" in (tex := (tmp_path / "out.tex").read_text())
    assert "The wave" in pdflatex(tex)


def test_several_sources_make_one_document_and_a_bad_one_loses_nothing_else():
    sources = pen.pdf("First page."), b"no image", pen.drawing("2 + 3")
    with pytest.raises(Ocr2TexError, match="not an image"):
        recognize_document(*sources)
    document = recognize_document(list(sources), keep_going=True)
    assert [bool(page.error) for page in document.pages] == [False, True, False]
    assert document.markdown.startswith("First page.\n\n(Page 1 could not be read.)\n\n$$\n2 + 3")


def test_a_stored_result_gives_the_same_document():
    result = recognize(pen.pdf(f"= Title\n{LONG}\n#table(columns: 2, {CELLS})\n{PLOT}"))
    again = Result.from_dict(result.to_dict())
    assert again == result
    assert Document.from_results([again]).markdown == Document.from_results([result]).markdown
