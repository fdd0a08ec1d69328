import json
import re
import shutil
import subprocess

import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from benchmarks.validity import refused_by_katex
from ocr2tex import Block, Box, Document, Ocr2TexError, Page, Passage, Result, Span
from ocr2tex.document.tex import TEX_END, TEX_START, write_tex
from ocr2tex.markup.decoder_tokens import from_tokens
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import from_edges
from tests.conftest import needs
from tests.trees import random_tokens

BOX = Box(0, 0, 9, 9)
COMMONMARK = MarkdownIt("commonmark").enable("table")
FORMULA = re.compile(r"(?<!\\)\$\$\n(.*)\n *\$\$|(?<!\\)(?:\\\\)*\$([^$\n]+)\$")


def formula(seed):
    rows = from_edges(*from_tokens(random_tokens(seed, 14)))
    return Span(write_row(rows[0]) if len(rows) == 1 else "x", "math")


texts = st.text('ab1 .)-+=>#*_`|$&<[]{}\\~^%@/:"é', min_size=1, max_size=10)
formulas = st.integers(0, 10**6).map(formula)
styles = st.sampled_from(["", "", "bold", "italic", "bold italic", "code"])
words = st.builds(lambda text, style: Span(f" {text} ", style=style), texts, styles)
spans = st.lists(st.tuples(words, formulas), min_size=1, max_size=2).map(lambda p: sum(p, ()))
passages = st.builds(Passage, spans, st.just(BOX), st.just(1.0))
equations = st.builds(
    Passage,
    st.lists(formulas, min_size=1, max_size=2).map(tuple),
    st.just(BOX),
    st.just(1.0),
    st.sampled_from(["", "", "3.1", "*"]),
)


def block(kind, lines=passages, **others):
    lines = st.lists(lines, min_size=1, max_size=2).map(tuple)
    return st.builds(Block, st.just(kind), st.just(BOX), st.just(1.0), lines, **others)


blocks = st.one_of(
    block("paragraph"),
    block("heading", level=st.integers(1, 3)),
    block("item", level=st.integers(1, 2), marker=st.sampled_from(["•", "1.", "7)", "(a)"])),
    block("display", equations, level=st.integers(0, 1)),
    block("footnote", marker=st.sampled_from(["1", "*"])),
    block("code", st.builds(lambda text: Passage((Span(text, style="code"),), BOX, 1.0), texts)),
    st.lists(st.tuples(passages, passages), min_size=1, max_size=2).map(
        lambda rows: Block("table", BOX, 1.0, rows=tuple(rows))
    ),
    st.just(Block("figure", BOX, 1.0, picture=b"png")),
)
documents = st.lists(blocks, min_size=1, max_size=4).map(lambda own: Document((Page(tuple(own)),)))


def without_code(document):
    """A dollar sign in code is no formula's, which a regular expression cannot tell."""
    spans = [s for b in document.blocks for p in (*b.lines, *sum(b.rows, ())) for s in p.spans]
    return not any(span.style == "code" and "$" in span.text for span in spans)


def formulas_in(markdown):
    return [found[1].strip() if found[1] else found[2] for found in FORMULA.finditer(markdown)]


@given(documents.filter(without_code))
def test_formulas_survive_a_commonmark_parser(document):
    inline = [token for token in COMMONMARK.parse(document.markdown) if token.type == "inline"]
    texts = [child.content for token in inline for child in token.children if child.type == "text"]
    for latex in formulas_in(document.markdown):
        assert any(latex.replace("\\\\\\ ", "\\\\ ") in text for text in texts)


@given(documents)
def test_words_never_become_markup(document):
    html = COMMONMARK.render(document.markdown)
    allowed = "p|h[1-3]|em|strong|code|pre|[ou]l|li|table|thead|tbody|t[rhd]|img"
    assert not re.search(rf"<(?!/?(?:{allowed})\b)", html)


@settings(max_examples=60)
@given(documents)
def test_typst_compiles(document):
    assert typst.compile(document.typst.encode(), ignore_system_fonts=True)


@pytest.fixture(scope="module")
def many():
    found = []

    @given(documents)
    def collect(document):
        found.append(document)

    collect()
    return found


def test_tex_compiles(many, pdflatex):
    assert pdflatex(TEX_START + "\n".join(write_tex(own.blocks) for own in many) + TEX_END)


def test_katex_accepts_the_formulas_with_commonmark_and_without(many, katex):
    found = [f for own in filter(without_code, many) for f in formulas_in(own.markdown)]
    assert len(found) > 100
    assert refused_by_katex(found + [f.replace("\\\\\\ ", "\\\\ ") for f in found], katex) == []


def test_pandoc_sees_the_same_formulas(many):
    needs(shutil.which("pandoc"), "needs pandoc")
    kept = [own for own in many if without_code(own) and "[^" not in own.markdown]
    markdown = "\n\n# Next\n\n".join(own.markdown for own in kept)
    tree = subprocess.check_output(["pandoc", "-t", "json"], input=markdown.encode())
    found = re.findall(r'(?:Inline|Display)Math"\},("(?:[^"\\]|\\.)*")', tree.decode())
    assert [json.loads(latex).strip() for latex in found] == formulas_in(markdown)


@given(documents)
def test_json_opens_again(document):
    assert Document.from_dict(json.loads(json.dumps(document.to_dict()))) == document


@pytest.mark.parametrize(
    ("data", "message"),
    [({"format_version": 2}, "needs a newer"), ({"format_version": 1, "pages": [{}]}, "not an")],
)
def test_a_newer_or_damaged_document_is_refused(data, message):
    with pytest.raises(Ocr2TexError, match=message):
        Document.from_dict(data)


def test_a_stored_formula_runs_no_command():
    line = Passage((Span(r"\input{/etc/hostname}", "math"),), BOX, 1.0)
    assert r"\input" not in Document((Page((Block("display", BOX, 1.0, (line,)),)),)).tex


def test_a_number_that_markdown_would_change_is_no_list_mark():
    line = Passage((Span("x"),), BOX, 1.0)
    items = tuple(Block("item", BOX, 1.0, (line,), level=1, marker=m) for m in ("3.", "4.", "9."))
    assert Document((Page(items),)).markdown == "3. x\n4. x\n\n9\\. x\n"


def test_braces_and_rows_are_written_for_github():
    markdown = Result.from_latex(r"\{a\}_{1} \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}").markdown
    assert r"\lbrace a\rbrace _ {1}\begin{pmatrix} 1 & 2 \\\ 3 & 4 \end{pmatrix}" in markdown


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(Ocr2TexError, match=r"\.md, \.tex, \.typ, \.json"):
        Document().save(tmp_path / "notes.docx")
