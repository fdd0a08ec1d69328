"""Handwritten mathematics to LaTeX.

>>> from ocr2tex import recognize
>>> recognize("note.jpg").latex  # doctest: +SKIP
'x^{2} + 1'
"""

from ocr2tex.batch import recognize_many
from ocr2tex.errors import Ocr2TexError
from ocr2tex.recognizer import Recognizer, recognize, recognize_pages
from ocr2tex.result import Alternative, Answer, Box, Line, Result, Symbol
from ocr2tex.segmentation.options import InkOptions

__version__ = "0.1.0"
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
    "recognize",
    "recognize_many",
    "recognize_pages",
]
