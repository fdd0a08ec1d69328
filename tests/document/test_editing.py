import pytest

from ocr2tex import Block, Box, Document, Page, Passage, Span, recognize_document
from ocr2tex.document.editing import Edit, edited, passages_of, with_places
from ocr2tex.document.typed_lines import line_markdown
from tests import pen

BOXES = [Box(0, 30 * row, 200, 30 * row + 20) for row in range(3)]
LINES = tuple(Passage((Span(text),), box, 0.5) for text, box in zip("abc", BOXES, strict=True))
PARAGRAPH = Block("paragraph", Box(0, 0, 200, 80), 0.1, LINES)


def corrected(blocks, *edits):
    return Document((Page(tuple(edited(with_places(blocks, edits), edits))),))


@pytest.mark.parametrize(
    ("typed", "markdown"),
    [
        ("**B** and `x`", "a **B** and `x` c"),
        ("", "a c"),
        ("## Title", "a\n\n## Title c"),
        ("2. Next", "a\n\n2. Next c"),
        (r"$$x \pmod n \tag{3}$$", "a\n\n$$\nx \\pmod n \\tag{3}\n$$\n\nc"),
        ("b\nA missing line", "a b\n\nA missing line c"),
        (r"\$5 <i>", r"a \$5 \<i\> c"),
    ],
)
def test_an_edit_is_markdown_for_its_own_line(typed, markdown):
    assert corrected([PARAGRAPH], Edit(BOXES[1], typed)).markdown == markdown + "\n"


def test_an_edit_outlasts_a_reading_that_cuts_the_lines_otherwise():
    over_two, over_none = Edit(Box(0, 0, 200, 52), "X"), Edit(Box(0, 100, 200, 120), "Y")
    assert corrected([PARAGRAPH], over_two, over_none).markdown == "X c\n\nY\n"


def test_keeping_every_line_as_it_is_changes_nothing():
    markup = "= Title\nA *bold* \\$5 and $x_1$.\n+ One\n+ Two\n\n- Dot\n$ a = b $\n"
    markup += "```\nx = *y\n```\n#table(columns: 2, [a], [b], [c], [d])"
    document = recognize_document(pen.pdf(markup))
    edits = [Edit(p.box, line_markdown(b, p)) for b in document.blocks for p in passages_of(b)]
    assert corrected(document.blocks, *edits).markdown == document.markdown


@pytest.mark.parametrize(
    "latex", [r"\input{x}", r"\csname a\endcsname", r"\end{document}", "}{", "^^5c"]
)
def test_typed_latex_that_could_do_harm_stays_text(latex):
    assert f"${latex}$" not in corrected([PARAGRAPH], Edit(BOXES[0], f"${latex}$")).tex
