"""Whether a PDF's text says what its page shows. Some fonts give every glyph a wrong character."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.inputs.pdf_text import Glyph, TextLayer
from ocr2tex.pdf.fonts import is_mathematical
from symbol_cnn import SymbolClassifier
from symbol_cnn.classes import CLASS_INDEX, SYMBOLS
from symbol_cnn.crops import glyph_crop

#: Text is unsound if it gives no character for this share of its glyphs.
UNKNOWN = 0.3
#: How many letters and digits the CNN looks at. Fewer than the second tell nothing.
SAMPLE, FEWEST = 24, 8
#: In sound text, the CNN has this share of them among its so many likeliest classes.
AGREEING, LIKELIEST = 0.4, 5


def is_sound(layer: TextLayer, classifier: SymbolClassifier) -> bool:
    glyphs = layer.glyphs
    if sum(not glyph.text for glyph in glyphs) > UNKNOWN * len(glyphs):
        return False
    plain = [
        g for g in glyphs if g.text.isalnum() and g.text in CLASS_INDEX and not is_mathematical(g)
    ]
    if len(sample := plain[:: len(plain) // SAMPLE + 1]) < FEWEST:
        return True
    likeliest = np.argsort(-chances_of(sample, layer, classifier)[:, : len(SYMBOLS)])[:, :LIKELIEST]
    said = np.array([CLASS_INDEX[glyph.text] for glyph in sample])
    return bool((likeliest == said[:, None]).any(1).mean() >= AGREEING)


def chances_of(
    glyphs: Sequence[Glyph], layer: TextLayer, classifier: SymbolClassifier
) -> np.ndarray:
    """What the CNN takes each for, by its ink alone."""
    inks = [layer.ink[g.box.top : g.box.bottom, g.box.left : g.box.right] for g in glyphs]
    larger = [cv2.resize(ink, None, fx=2, fy=2) for ink in inks]
    masks = [cv2.inRange(ink, int(ink.max()) * 2 // 5, 255) for ink in larger]
    return classifier.run(np.array(list(map(glyph_crop, masks))))[0]
