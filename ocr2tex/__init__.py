"""Handwritten and printed mathematics to LaTeX, and notes to Markdown.

>>> from ocr2tex import recognize
>>> recognize("note.jpg").latex  # doctest: +SKIP
'x^{2} + 1'
"""

from ocr2tex import shadowing  # noqa: F401  Importing it checks, before anything can fail.
from ocr2tex.batch import recognize_many
from ocr2tex.document.blocks import Block, Page, Passage, Span
from ocr2tex.documents import Document
from ocr2tex.elements import Alternative, Answer, Box, Figure, Line, Sheet, Symbol, Table, Word
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.options import InkOptions
from ocr2tex.recognizer import Recognizer, recognize, recognize_document, recognize_pages
from ocr2tex.result import Result

__version__ = "0.3.0"
__all__ = [
    "Alternative",
    "Answer",
    "Block",
    "Box",
    "Document",
    "Figure",
    "InkOptions",
    "Line",
    "Ocr2TexError",
    "Page",
    "Passage",
    "Recognizer",
    "Result",
    "Sheet",
    "Span",
    "Symbol",
    "Table",
    "Word",
    "recognize",
    "recognize_document",
    "recognize_many",
    "recognize_pages",
]
