"""Reads the Kaggle "Handwritten math symbols", each distinct image once."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from symbol_cnn.classes import KAGGLE_FOLDERS
from symbol_cnn.crops import glyph_ink

MIN_INK_PIXELS = 5


@dataclass(frozen=True)
class KaggleGlyph:
    """One image: its folder, its label with the letter case restored, and its 0/255 ink."""

    folder: str
    label: str
    ink: np.ndarray
    digest: bytes

    def held_out(self, share: float) -> bool:
        """Whether it is in the test split. The ink decides, so copies fall on the same side."""
        return int.from_bytes(self.digest[:4], "big") < share * 2**32


def read_kaggle(folder: Path) -> list[KaggleGlyph]:
    """The glyphs of ``extracted_images`` or of its parent, as JPEG or PNG.

    Copies within a class, blank images and files that do not decode are left out.
    """
    if (folder / "extracted_images").is_dir():
        folder = folder / "extracted_images"
    glyphs: dict[tuple[str, bytes], KaggleGlyph] = {}
    for name, labels in KAGGLE_FOLDERS.items():
        for path in sorted((folder / name).glob("*")):
            if path.suffix.lower() not in (".jpg", ".jpeg", ".png") or not path.stat().st_size:
                continue
            grey = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE)
            if grey is None or cv2.countNonZero(ink := glyph_ink(grey)) < MIN_INK_PIXELS:
                continue
            digest = hashlib.sha256(ink.tobytes()).digest()
            prefix = path.stem.split("_")[0]
            known = glyphs.get((name, digest))
            if known is None or prefix in labels:  # Copies named "exp123" do not tell the case.
                label = prefix if prefix in labels else min(labels, key=str.isupper)
                glyphs[name, digest] = KaggleGlyph(name, label, ink, digest)
    if not glyphs:
        raise FileNotFoundError(f"{folder}: no Kaggle class folders with images in them")
    return list(glyphs.values())
