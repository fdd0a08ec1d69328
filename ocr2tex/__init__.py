"""Handwritten and printed mathematics to LaTeX, and notes to Markdown.

>>> from ocr2tex import recognize
>>> recognize("note.jpg").latex  # doctest: +SKIP
'x^{2} + 1'
"""

from ocr2tex import shadowing  # noqa: F401  Importing it checks, before anything can fail.
from ocr2tex.batch import recognize_many
from ocr2tex.elements import Alternative, Answer, Box, Line, Symbol, Word
from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.options import InkOptions
from ocr2tex.recognizer import Recognizer, recognize, recognize_pages
from ocr2tex.result import Result

__version__ = "0.3.0"
__all__ = [
    "Alternative",
    "Answer",
    "Box",
    "InkOptions",
    "Line",
    "Ocr2TexError",
    "Recognizer",
    "Result",
    "Symbol",
    "Word",
    "recognize",
    "recognize_many",
    "recognize_pages",
]
