"""Writes records as they come, in one of the output formats."""

from __future__ import annotations

import csv
import json
from typing import TextIO

from ocr2tex.cli.records import Record, title
from ocr2tex.markup import documents, plain_text
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.result import Result, paragraphs_of, rows_of

FORMATS = ("latex", "mathml", "typst", "markdown", "tex", "json", "csv")
SUFFIXES = {
    ".json": "json", ".jsonl": "json", ".csv": "csv", ".md": "markdown", ".tex": "tex",
    ".typ": "typst", ".mml": "mathml",
}  # fmt: skip


class Output:
    """With ``named``, the plain formats say which source each formula came from.

    With ``document``, Typst is a file that compiles, and not what goes between dollar signs.
    """

    def __init__(self, stream: TextIO, kind: str, *, named: bool, document: bool = False) -> None:
        self._is_document = kind in ("tex", "markdown") or (kind == "typst" and document)
        self._stream, self._kind, self._named = stream, kind, named
        self._table = csv.writer(stream, lineterminator="\n")
        if kind == "tex":
            stream.write(documents.TEX_START)
        elif kind == "csv":
            self._table.writerow(("file", "page", "latex", "confidence", "answer", "error"))

    def write(self, record: Record) -> None:
        answers = [answer for answer in record.get("answers", ()) if not answer["error"]]
        if self._kind == "json":
            self._stream.write(json.dumps(record) + "\n")
        elif self._kind == "csv":
            confidence = f"{record['confidence']:.3f}" if "confidence" in record else ""
            texts = [
                record["source"],
                record.get("latex", ""),
                "; ".join(a["text"] for a in answers),
            ]
            source, latex, answer, error = map(
                plain_text.spreadsheet_text, (*texts, record.get("error", ""))
            )
            self._table.writerow((source, record["page"] or "", latex, confidence, answer, error))
        elif "latex" in record:
            self._stream.write(self._text(record, answers))
        elif record["page"] or (self._named and self._is_document):
            self._stream.write(self._text(record | _placeholder(record["page"]), []))
        self._stream.flush()

    def close(self) -> None:
        self._stream.write(documents.TEX_END if self._kind == "tex" else "")
        self._stream.flush()

    def _text(self, record: Record, answers: list[dict[str, str]]) -> str:
        name = title(record["source"], record["page"]) if self._named else ""
        solved = [rf"{a['problem']} \quad\Longrightarrow\quad {a['latex']}" for a in answers]
        if self._is_document:
            result = Result.from_dict(record)
            page = rows_of(result), paragraphs_of(result)
            if self._kind == "tex":
                heading = f"\\subsection*{{{plain_text.tex_text(name)}}}\n" if name else ""
                return (
                    heading
                    + documents.tex_page(*page)
                    + "".join(map(documents.tex_display, solved))
                )
            if self._kind == "markdown":
                parts = [f"## {plain_text.markdown_text(name)}"] * bool(name)
                parts += [result.markdown, *map(documents.markdown_display, solved)]
            else:
                parts = [f"== {plain_text.typst_text(name)}"] * bool(name)
                parts += [
                    documents.typst_page(*page),
                    *map(_typst_answer, answers),
                ]
            return "".join(part + "\n\n" for part in parts)
        text = (
            record["latex"]
            if self._kind == "latex"
            else getattr(Result.from_dict(record), self._kind)
        )
        cells = [plain_text.one_line(name)] * bool(name) + [text, *(a["text"] for a in answers)]
        cells += [f"solved as: {a['problem']}" for a in answers if a["problem"] != record["latex"]]
        return "\t".join(cells) + "\n"


def _typst_answer(answer: dict[str, str]) -> str:
    problem = documents.typst_page(read_latex(answer["problem"], styled=True))
    return f"{problem}\n\n{plain_text.typst_text(answer['text'])}"


def _placeholder(page: int | None) -> Record:
    """Stands where a page is missing, as words, which every format can hold."""
    what = f"Page {page}" if page else "This file"
    return Result.from_latex(rf"\text{{({what} could not be read.)}}").to_dict()
