"""Labelled folders: images with a list of their LaTeX, or InkML files that hold their own."""

from __future__ import annotations

import codecs
import csv
import re
from dataclasses import dataclass
from pathlib import Path

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.inkml import parse_inkml, read_label
from ocr2tex.inputs.sources import naming

LIST_NAMES = ("labels.tsv", "labels.csv", "labels.txt")
_NAME_HEADERS = {"file", "filename", "name", "image", "imagename", "imagepath", "path", "img", "id"}
_LATEX_HEADERS = {
    "latex",
    "label",
    "labels",
    "truth",
    "formula",
    "tex",
    "text",
    "prediction",
    "caption",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_IMAGE_NAME = re.compile(r"\.(png|jpe?g|webp|bmp|tiff?|gif|heic|inkml)\s*$", re.IGNORECASE)
_MATH_MODE = re.compile(r"\$\$(.*)\$\$|\$(.*)\$|\\\[(.*)\\\]|\\\((.*)\\\)", re.DOTALL)


@dataclass(frozen=True)
class Example:
    """An image or InkML file and its LaTeX. ``place`` names the list and line that it came from."""

    name: str
    path: Path
    latex: str
    place: str


def read_labelled(source: Path) -> list[Example]:
    """The examples of a folder, or of a label list whose images lie beside it."""
    if source.is_file():
        return read_label_list(source)
    if not source.is_dir():
        raise Ocr2TexError(f"{source}: no such folder")
    files = sorted(source.iterdir())
    for name in LIST_NAMES:
        for path in files:
            if path.name.lower() == name:
                return read_label_list(path)
    if not (inks := [path for path in files if path.suffix.lower() == ".inkml"]):
        raise Ocr2TexError(f"{source}: has no {', '.join(LIST_NAMES)} or InkML files")
    return [Example(path.name, path, _ink_label(path), str(path)) for path in inks]


def read_label_list(path: Path) -> list[Example]:
    """Rows of a file name and LaTeX, separated by tabs, commas or semicolons, as spreadsheets
    save them. A header may name the two columns; without one they are the first two."""
    lines = re.split(r"\r\n|\r|\n", _decoded(path))
    rows = [
        (n, line) for n, line in enumerate(lines, 1) if line.strip("\t,; \x1a") and line[0] != "#"
    ]
    rows = [(n, line) for n, line in rows if not re.fullmatch(r'"?sep=."?', line)]
    if not rows:
        raise Ocr2TexError(f"{path}: the list is empty")
    delimiter = _delimiter([line for _, line in rows])
    table = [(number, _cells(line, delimiter)) for number, line in rows]
    start, name_column, latex_column, width = _layout([cells for _, cells in table])
    examples = []
    for number, cells in table[start:]:
        place = f"{path}, line {number}"
        if len(cells) <= max(name_column, latex_column):
            found = delimiter.join(cells)[:60]
            raise Ocr2TexError(f"{place}: expected a file name and LaTeX in {found!r}")
        name, latex = cells[name_column].strip(), cells[latex_column]
        if delimiter != "\t" and any(cell.strip() for cell in cells[width:]):
            # Inside open brackets, a separator that nobody quoted can only be part of the formula.
            if sum(map(latex.count, "([{")) <= sum(map(latex.count, ")]}")):
                raise Ocr2TexError(
                    f"{place}: more than {width} columns; put LaTeX that has {delimiter!r} in "
                    "double quotes, or add a header that names the file and latex columns"
                )
            latex = delimiter.join(cells[latex_column:])
        examples.append(Example(name, path.parent / name.replace("\\", "/"), _bare(latex), place))
    if not examples:
        raise Ocr2TexError(f"{path}: the list has a header and nothing else")
    return examples


def read_notes(folder: Path) -> list[tuple[Path, str]]:
    """Each file of a folder that has a ``.md`` file beside it, with that Markdown."""
    files = [(path, path.with_suffix(".md")) for path in sorted(folder.glob("*"))]
    return [(path, _decoded(text)) for path, text in files if path != text and text.exists()]


def read_lines(folder: Path) -> list[tuple[Path, str]]:
    """Each picture of a folder's ``lines.tsv``, with its Markdown. Quotes and dollars are text."""
    path, found = folder / "lines.tsv", []
    for number, row in enumerate(re.split(r"\r\n|\r|\n", _decoded(path)), 1):
        if not (cells := [cell.strip() for cell in row.split("\t") if cell.strip()]):
            continue
        # A spreadsheet doubles the quotes within a cell, or quotes every cell.
        if cells[0][0] == '"' or re.fullmatch(r'"[^"]*(""[^"]*)+"', cells[-1]):
            cells = [cell.strip() for cell in next(csv.reader(["\t".join(cells)], delimiter="\t"))]
        if len(cells) != 2 or not _IMAGE_NAME.search(cells[0]):
            raise Ocr2TexError(f"{path}, line {number}: expected a file name, a tab and Markdown")
        found.append((folder / cells[0], cells[1]))
    return found


def _layout(rows: list[list[str]]) -> tuple[int, int, int, int]:
    """The first row of data, the columns of name and LaTeX, and the number of columns."""
    for index, cells in enumerate(rows[:5]):
        headers = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
        names = [column for column, header in enumerate(headers) if header in _NAME_HEADERS]
        formulas = [column for column, header in enumerate(headers) if header in _LATEX_HEADERS]
        if names and formulas:
            return index + 1, min(names, key=lambda c: headers[c] == "id"), formulas[0], len(cells)
    # What stands above the first image's name is a title, or a header in other words.
    for index, cells in enumerate(rows[:3]):
        for column, cell in enumerate(cells[:2]):
            if _IMAGE_NAME.search(cell):
                return index, column, 1 - column, 2
    return 0, 0, 1, 2


def _ink_label(path: Path) -> str:
    with naming(str(path)):
        try:
            label = read_label(parse_inkml(path.read_bytes()))
        except OSError as error:
            raise Ocr2TexError(f"cannot be read: {error.strerror}") from error
        if not label:
            raise Ocr2TexError('has no annotation of type "truth" or "label"')
    return _bare(label)


def _decoded(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Ocr2TexError(f"{path}: cannot be read: {error.strerror}") from error
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise Ocr2TexError(f"{path}, line {line}: not UTF-8 or UTF-16; save it as UTF-8") from error


def _delimiter(lines: list[str]) -> str:
    """LaTeX is full of commas and file names are not, so the first separator of a row tells."""
    if sum("\t" in line for line in lines) * 2 >= len(lines):
        return "\t"
    firsts = [match[0] for line in lines if (match := re.search("[,;]", line))]
    return max(",;", key=firsts.count)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _bare(latex: str) -> str:
    """Without dollar signs, or the apostrophe that keeps a cell text in a spreadsheet."""
    latex = re.sub(r"^'(?=[=+\-@\d(.])", "", latex.strip())
    match = _MATH_MODE.fullmatch(latex)
    return next(group for group in match.groups() if group is not None).strip() if match else latex
