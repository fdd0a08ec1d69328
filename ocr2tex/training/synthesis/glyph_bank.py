"""A bank of real handwritten glyphs and words, as strokes, for the synthesiser to set."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import ROLES
from ocr2tex.markup.negation import NEGATED
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box
from ocr2tex.training.synthesis import shapes
from ocr2tex.training.synthesis.proportions import Hand, fit_glyph, placed
from symbol_cnn.classes import CIRCLED, FUNCTION_NAMES, NEGATIONS, TWO_DOTS, UNDERBRACE

#: Symbols that are put together from others: each part's class, its size, and its corner.
_COMPOSED = {
    ":": ((".", 0.12, 0, 0), (".", 0.12, 0, 0.65)),
    ";": ((".", 0.12, 0, 0), (",", 0.6, -0.15, 0.65)),
    TWO_DOTS: ((".", 0.2, 0, 0), (".", 0.2, 0.9, 0)),
    r"\vdots": tuple((".", 0.08, 0, step / 2) for step in range(3)),
    r"\ddots": tuple((".", 0.08, step / 2, step * 0.4) for step in range(3)),
    r"\iint": ((r"\int", 1, 0, 0), (r"\int", 1, 0.3, 0)),
}
#: The others that are made of other symbols.
_DRAWN = (*CIRCLED, *NEGATIONS, UNDERBRACE)
#: How often such a symbol, or a function name, is put together although a data set has it.
COMPOSED_SHARE = 0.4
#: The letters in an average word, with the space after it.
WORD_LENGTH = 5


class GlyphBank:
    """Glyphs by class and source. A source is drawn from by the square root of its size.

    A class that no source has is taken from the ``fallback``. ``words`` are lines by data set.
    """

    def __init__(
        self,
        sources: Mapping[str, Sequence[PenFormula]],
        words: Sequence[Sequence[PenFormula]] = (),
        fallback: GlyphBank | None = None,
    ) -> None:
        self.words, self._fallback = words, fallback
        self._pools: dict[str, dict[str, list[Glyph]]] = defaultdict(lambda: defaultdict(list))
        for source, formulas in sources.items():
            for formula in formulas:
                for label, glyph in zip(formula.labels, formula.glyphs, strict=True):
                    self._pools[ROLES.get(label, label)][source].append(glyph)

    def has(self, label: str) -> bool:
        label = ROLES.get(label, label)
        own = bool(self._pools.get(label)) or label in _COMPOSED or label in _DRAWN
        return own or bool(self._fallback and self._fallback.has(label))

    def pick(self, label: str, rng: random.Random) -> Glyph:
        """A glyph of the class that ``label`` is drawn as, from the origin, its longer side 1."""
        label = ROLES.get(label, label)
        pools = list(self._pools.get(label, {}).values())
        if label in CIRCLED:
            digit = [s * rng.uniform(0.55, 0.6) for s in self.pick(label[-2], rng)]
            corner = 0.5 - glyph_box(digit)[2:] / 2 + (rng.gauss(0, 0.04), rng.gauss(0, 0.04))
            return fitted(shapes.ring(rng) + [stroke + corner for stroke in digit])
        if label in NEGATIONS:
            sign, stroke = self.pick(NEGATED[label], rng), self.pick("/", rng)
            sides = np.array([rng.uniform(0.25, 0.6), glyph_box(sign)[3] + rng.uniform(0.3, 0.7)])
            corner, scale = (
                (glyph_box(sign)[2:] - sides) / 2,
                sides / (glyph_box(stroke)[2:] + 0.02),
            )
            return fitted(sign + [part * scale + corner + rng.gauss(0, 0.05) for part in stroke])
        if label == UNDERBRACE:
            return fitted([part[:, ::-1] for part in self.pick(r"\}", rng)])
        if label in _COMPOSED and (not pools or rng.random() < COMPOSED_SHARE):
            strokes = []
            for part, size, x, y in _COMPOSED[label]:
                corner = np.array([rng.gauss(x, 0.04), rng.gauss(y, 0.04)])
                strokes += [stroke * size + corner for stroke in self.pick(part, rng)]
            return fitted(strokes)
        if label in FUNCTION_NAMES and rng.random() < COMPOSED_SHARE:
            return fitted(self.spell(label[1:], Hand.random(rng), rng))
        if not pools and self._fallback:
            return self._fallback.pick(label, rng)
        if not pools:
            raise Ocr2TexError(f"the training data has no example of {label}")
        pool = rng.choices(pools, [len(pool) ** 0.5 for pool in pools])[0]
        return fitted(rng.choice(pool))

    def spell(self, text: str, hand: Hand, rng: random.Random) -> Glyph:
        """``text`` in single letters, from x = 0, with its baseline at y = 0."""
        strokes, left, habits = [], 0.0, dict[str, Glyph]()
        tightness = rng.uniform(-0.05, 0.6 * hand.gap)
        for letter in text:
            if not self.has(letter):
                left += rng.uniform(0.45, 1.0)
                continue
            if letter not in habits or rng.random() < 0.5:
                habits[letter] = self.pick(letter, rng)
            width, top, bottom = fit_glyph(letter, habits[letter], hand, rng)
            strokes += placed(letter, habits[letter], np.array([left, top, left + width, bottom]))
            left += width + tightness + rng.gauss(0, 0.03)
        return strokes or self.pick(".", rng)

    def pick_words(self, letters: int, rng: random.Random) -> Glyph:
        """Real words of about that many letters, from x = 0, with their middle at y = 0."""
        lines, strokes, left = rng.choice(self.words), list[np.ndarray](), 0.0
        wanted = max(round(letters / WORD_LENGTH), 1)
        while wanted > 0:
            words = rng.choice(lines).glyphs
            start = rng.randrange(max(len(words) - wanted, 0) + 1)
            run = [stroke for word in words[start : start + wanted] for stroke in word]
            box = glyph_box(run)
            strokes += [stroke + np.array([left - box[0], 0], np.float32) for stroke in run]
            left, wanted = left + box[2] - box[0] + rng.uniform(0.5, 1.1), wanted - len(words)
        return strokes


def fitted(glyph: Glyph) -> Glyph:
    box = glyph_box(glyph)
    size = max(box[2] - box[0], box[3] - box[1], 1e-6)
    return [((stroke - box[:2]) / size).astype(np.float32) for stroke in glyph]
