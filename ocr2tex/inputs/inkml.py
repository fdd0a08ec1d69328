"""Opens an InkML file, in any encoding, and reads its label."""

from __future__ import annotations

import codecs
import re
from xml.etree import ElementTree

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.limits import MAX_INKML_BYTES

#: How a document starts in each encoding that its declaration cannot be read in as ASCII.
_STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"), (b"<\0\0\0", "utf-32-le"), (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"), (b"\0<", "utf-16-be"), (b"\x4c\x6f\xa7\x94", "cp037"),
)  # fmt: skip
_DECLARED = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']""")


def looks_like_xml(data: bytes) -> bool:
    return data[:256].decode(_encoding_by_start(data), "ignore").lstrip().startswith("<")


def parse_inkml(data: bytes) -> ElementTree.Element:
    """The ``ink`` element, with namespaces taken off all tags."""
    if len(data) > MAX_INKML_BYTES:
        raise Ocr2TexError(f"InkML is over the limit of {MAX_INKML_BYTES // 2**20} MB")
    encoding = _encoding_by_start(data)
    if encoding in ("utf-8", "cp037"):
        declared = _DECLARED.match(data[:256].decode(encoding, "ignore").lstrip())
        wide = declared and declared[1].lower().startswith(("utf-16", "utf-32"))
        encoding = declared[1] if declared and not wide else encoding
    try:
        text = data.decode(encoding).lstrip()
    except (LookupError, ValueError) as error:
        raise Ocr2TexError(f"cannot be decoded as {encoding}: {error}") from error
    if "<!ENTITY" in text:
        raise Ocr2TexError("XML that declares entities is not read")
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise Ocr2TexError(f"not an image, and not well-formed InkML: {error}") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "ink":
        raise Ocr2TexError(f"not an image, and not InkML: its root element is <{root.tag[:40]}>")
    return root


def read_label(root: ElementTree.Element) -> str | None:
    """The LaTeX that the file is labelled with, if any."""
    notes = {note.get("type"): note.text for note in root.findall("annotation")}
    return notes.get("normalizedLabel") or notes.get("truth") or notes.get("label")


def element_id(element: ElementTree.Element) -> str:
    return element.get("{http://www.w3.org/XML/1998/namespace}id") or element.get("id") or ""


def _encoding_by_start(data: bytes) -> str:
    return next((name for start, name in _STARTS if data.startswith(start)), "utf-8")
