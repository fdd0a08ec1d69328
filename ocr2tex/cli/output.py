"""Writes records as they come, in one of the output formats."""

from __future__ import annotations

import csv
import json
from typing import TextIO

from ocr2tex.cli.records import Record, title
from ocr2tex.document.blocks import Block, Page
from ocr2tex.document.composing import Composer
from ocr2tex.document.markdown import markdown_display
from ocr2tex.document.tex import TEX_END, TEX_START, tex_display
from ocr2tex.document.writing import Saver, joined
from ocr2tex.documents import WRITERS, Document, text_block
from ocr2tex.markup import plain_text
from ocr2tex.markup.words import words_label
from ocr2tex.result import Result

FORMATS = ("latex", "mathml", "typst", "markdown", "tex", "json", "csv", "document")
SUFFIXES = {
    ".json": "json", ".jsonl": "json", ".csv": "csv", ".md": "markdown", ".tex": "tex",
    ".typ": "typst", ".mml": "mathml",
}  # fmt: skip
#: In blocks. Where page after page ends within a paragraph, no more than this wait to be written.
MOST_WAITING = 2000


def output_to(
    stream: TextIO, kind: str, *, named: bool, typst_file: bool = False, save: Saver | None = None
) -> Output | DocumentOutput:
    """With ``named``, the output says which source each part came from. With ``typst_file``, Typst
    is a file that compiles, and not what goes between dollar signs. ``save`` keeps the figures."""
    if kind in ("tex", "markdown", "document") or (kind == "typst" and typst_file):
        return DocumentOutput(stream, kind, named, save)
    return Output(stream, kind, named)


class Output:
    """A line or a row for each record."""

    def __init__(self, stream: TextIO, kind: str, named: bool) -> None:
        self._stream, self._kind, self._named = stream, kind, named
        self._table = csv.writer(stream, lineterminator="\n")
        if kind == "csv":
            self._table.writerow(("file", "page", "latex", "confidence", "answer", "error"))

    def write(self, record: Record) -> None:
        answers = _answers(record)
        if self._kind == "json":
            self._stream.write(json.dumps(record) + "\n")
        elif self._kind == "csv":
            confidence = f"{record['confidence']:.3f}" if "confidence" in record else ""
            texts = record["source"], record.get("latex", ""), "; ".join(a["text"] for a in answers)
            source, latex, answer, error = map(
                plain_text.spreadsheet_text, (*texts, record.get("error", ""))
            )
            self._table.writerow((source, record["page"] or "", latex, confidence, answer, error))
        elif "latex" in record:
            self._stream.write(self._text(record))
        elif record["page"]:
            missing = Result.from_latex(words_label(_missing(record)))
            self._stream.write(self._text(record | missing.to_dict()))
        self._stream.flush()

    def close(self) -> None:
        self._stream.flush()

    def _text(self, record: Record) -> str:
        name, answers = title(record["source"], record["page"]), _answers(record)
        latex = record["latex"]
        text = latex if self._kind == "latex" else getattr(Result.from_dict(record), self._kind)
        cells = [plain_text.one_line(name)] * self._named + [text, *(a["text"] for a in answers)]
        cells += [f"solved as: {a['problem']}" for a in answers if a["problem"] != latex]
        return "\t".join(cells) + "\n"


class DocumentOutput:
    """One document of all records. A page waits for the next only if its last paragraph is open."""

    def __init__(self, stream: TextIO, kind: str, named: bool, save: Saver | None) -> None:
        self._stream, self._kind, self._named, self._save = stream, kind, named, save
        self._composer, self._waiting, self._pages = Composer(), list[Block](), list[Page]()
        stream.write(TEX_START if kind == "tex" else "")

    def write(self, record: Record) -> None:
        result = Result.from_dict(record) if "latex" in record else Result(error=record["error"])
        blocks = self._composer.blocks(result.lines, result.sheet)
        if self._kind == "document":
            place = record["source"], record["page"] or 1
            self._pages.append(Page(blocks, *place, result.unread, result.error))
            return
        if "latex" not in record:
            if not record["page"] and not self._named:
                return
            blocks = (text_block("paragraph", _missing(record)),)
        if self._named and not (blocks and blocks[0].continues):
            blocks = (text_block("heading", title(record["source"], record["page"]), 2), *blocks)
        self._waiting = joined([*self._waiting, *blocks])
        if not self._composer.is_open or _answers(record) or len(self._waiting) > MOST_WAITING:
            self._flush()
        for answer in _answers(record):
            self._stream.write(_answer(answer, self._kind))
        self._stream.flush()

    def _flush(self) -> None:
        text = WRITERS[self._kind](self._waiting, self._save)
        self._stream.write(text + "\n\n" * (self._kind != "tex"))
        self._waiting = []

    def close(self) -> None:
        if self._waiting:
            self._flush()
        if self._kind == "document":
            self._stream.write(json.dumps(Document(tuple(self._pages)).to_dict()) + "\n")
        self._stream.write(TEX_END if self._kind == "tex" else "")
        self._stream.flush()


def _answers(record: Record) -> list[dict[str, str]]:
    return [answer for answer in record.get("answers", ()) if not answer["error"]]


def _answer(answer: dict[str, str], kind: str) -> str:
    """An answer's LaTeX is SymPy's, which the Typst writer cannot read."""
    solved = rf"{answer['problem']} \quad\Longrightarrow\quad {answer['latex']}"
    if kind == "typst":
        blocks = text_block("display", answer["problem"]), text_block("paragraph", answer["text"])
        return WRITERS[kind](blocks) + "\n\n"
    return tex_display(solved) if kind == "tex" else markdown_display(solved) + "\n\n"


def _missing(record: Record) -> str:
    what = f"Page {record['page']}" if record["page"] else "This file"
    return f"({what} could not be read.)"
