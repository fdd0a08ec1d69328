"""Printed pages to time, set with Typst."""

from __future__ import annotations

from pathlib import Path
from typing import Any

SENTENCE = (
    "Suppose that $x^2 + {} y = 1$ holds for every point of the curve, "
    "and that the function $f(x)$ is continuous there. "
)
#: Typst's settings for small print, and how many sentences then fill an A4 page.
DENSE, DENSE_SENTENCES = "#set page(margin: 1.8cm)\n#set text(10pt)\n", 58


def dense_page(path: Path) -> Path:
    return printed_pages(path, 1, DENSE_SENTENCES)


def printed_pages(path: Path, pages: int, sentences: int) -> Path:
    """Writes a PDF, or one page as a PNG at 200 dots an inch, as the suffix of ``path`` says."""
    import typst

    body = "#pagebreak()\n".join(SENTENCE.format(n + 2) * sentences + "\n" for n in range(pages))
    path.parent.mkdir(parents=True, exist_ok=True)
    kind: Any = path.suffix[1:]
    path.write_bytes(typst.compile((DENSE + body).encode(), format=kind, ppi=200))
    return path
