"""Bold letters as labels: ``\\mathbf{x}`` is upright, and ``\\boldsymbol{x}`` slanted or Greek."""

from __future__ import annotations

from symbol_cnn.classes import GREEK, LATIN

UPRIGHT, SLANTED = r"\mathbf", r"\boldsymbol"
#: Each bold label, and its letter.
BOLD = {f"{UPRIGHT}{{{letter}}}": letter for letter in LATIN} | {
    f"{SLANTED}{{{letter}}}": letter for letter in LATIN + GREEK
}


def bold_label(label: str, command: str) -> str:
    """``label`` in bold, if it is a letter."""
    bold = f"{SLANTED if label in GREEK else command}{{{label}}}"
    return bold if bold in BOLD else label
