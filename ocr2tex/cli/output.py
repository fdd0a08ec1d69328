"""Writes records as they come, in one of the output formats."""

from __future__ import annotations

import csv
import json
from typing import TextIO

from ocr2tex.cli.records import Record, title
from ocr2tex.markup import documents
from ocr2tex.result import Result

FORMATS = ("latex", "mathml", "typst", "markdown", "tex", "json", "csv")
SUFFIXES = {".json": "json", ".jsonl": "json", ".csv": "csv", ".md": "markdown", ".tex": "tex"}


class Output:
    """With ``named``, the plain formats say which source each formula came from."""

    def __init__(self, stream: TextIO, kind: str, *, named: bool) -> None:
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
            cells = (
                record["source"],
                str(record["page"] or ""),
                record.get("latex", ""),
                confidence,
            )
            notes = ("; ".join(answer["text"] for answer in answers), record.get("error", ""))
            self._table.writerow(documents.spreadsheet_text(cell) for cell in cells + notes)
        elif "latex" in record:
            self._stream.write(self._text(record, answers))
        self._stream.flush()

    def close(self) -> None:
        self._stream.write(documents.TEX_END if self._kind == "tex" else "")
        self._stream.flush()

    def _text(self, record: Record, answers: list[dict[str, str]]) -> str:
        name = title(record["source"], record["page"]) if self._named else ""
        formulas = [record["latex"], *(answer["latex"] for answer in answers)]
        if self._kind == "tex":
            heading = f"\\subsection*{{{documents.tex_text(name)}}}\n" if name else ""
            return heading + "".join(map(documents.tex_display, formulas))
        if self._kind == "markdown":
            heading = f"## {documents.markdown_text(name)}\n\n" if name else ""
            return heading + "".join(documents.markdown_display(f) + "\n\n" for f in formulas)
        text = (
            record["latex"]
            if self._kind == "latex"
            else getattr(Result.from_dict(record), self._kind)
        )
        cells = [documents.one_line(name)] * bool(name) + [text, *(a["text"] for a in answers)]
        return "\t".join(cells) + "\n"
