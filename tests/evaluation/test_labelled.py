import pytest

from ocr2tex import Ocr2TexError
from ocr2tex.evaluation.labelled import read_labelled, read_lines
from tests import pen

EXPECTED = [("é.png", "f(a,b)"), ("b.png", "-x")]


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("labels.tsv", "é.png\tf(a,b)\nb.png\t-x\n", "utf-8"),
        ("labels.tsv", "file\tlatex\r\né.png\t$f(a,b)$\r\n\r\nb.png\t$$-x$$", "utf-8-sig"),
        ("labels.txt", 'é.png\t"f(a,b)"\r\nb.png\t\\[-x\\]\r\n\t\r\n', "utf-16"),
        ("labels.tsv", "é.png\tf(a,b)\rb.png\t-x\r", "utf-16-le"),
        ("labels.csv", 'Image,LaTeX\né.png,"f(a,b)"\nb.png,\'-x\n', "utf-8"),
        ("labels.csv", "é.png,f(a,b)\nb.png,-x\n", "utf-8"),
        ("labels.csv", 'Title,\n"f(a,b)",é.png,\n-x,b.png,\n', "utf-8"),
        (
            "LABELS.CSV",
            "sep=;\nMy list;;\nid;label;file name\n1;f(a,b);é.png\n2;-x;b.png\n",
            "utf-8",
        ),
    ],
)
def test_lists_as_spreadsheets_save_them(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert [(e.name, e.latex) for e in read_labelled(tmp_path)] == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a.png\tx\nb.png\n", "line 2: expected a file name and LaTeX"),
        (b"a.png\tx\n\xe9.png\ty\n", "line 2: not UTF-8"),
        (b"a.png,x,checked\n", "line 1: more than 2 columns"),
        (b"\n", "empty"),
    ],
)
def test_a_bad_list_is_refused_by_line(tmp_path, content, message):
    (tmp_path / "labels.tsv").write_bytes(content)
    with pytest.raises(Ocr2TexError, match=message):
        read_labelled(tmp_path)


def test_inkml_files_bring_their_own_labels(tmp_path):
    (tmp_path / "a.inkml").write_text(pen.inkml("2+3"))
    assert [(e.name, e.latex) for e in read_labelled(tmp_path)] == [("a.inkml", "2+3")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_of_lines_keeps_its_quotes_and_dollars(tmp_path, encoding):
    (tmp_path / "lines.tsv").write_bytes('a.png\t"für" $x$\r\n\r\nb.png\t$y$'.encode(encoding))
    assert read_lines(tmp_path) == [(tmp_path / "a.png", '"für" $x$'), (tmp_path / "b.png", "$y$")]
    (tmp_path / "lines.tsv").write_text("a.png,$x$")
    with pytest.raises(Ocr2TexError, match="line 1: expected a file name, a tab"):
        read_lines(tmp_path)


@pytest.mark.parametrize("row", ['a.png\t"the ""sum"" $x$"\t', '"a.png"\t"the ""sum"" $x$"'])
def test_a_list_of_lines_can_come_from_a_spreadsheet(tmp_path, row):
    (tmp_path / "lines.tsv").write_text(row)
    assert read_lines(tmp_path) == [(tmp_path / "a.png", 'the "sum" $x$')]


@pytest.mark.parametrize("row", ["$x$\ta.png", "a.png\t$x$\tchecked"])
def test_a_list_of_lines_with_other_columns_is_refused(tmp_path, row):
    (tmp_path / "lines.tsv").write_text(row)
    with pytest.raises(Ocr2TexError, match="line 1: expected a file name, a tab"):
        read_lines(tmp_path)
