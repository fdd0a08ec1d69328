"""How large each symbol is written and where it sits, in digit heights above the baseline."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

import numpy as np

from ocr2tex.markup.tree import ROOT
from ocr2tex.training.datasets.pen_formula import Glyph, glyph_box
from symbol_cnn.classes import CIRCLED, FENCES, NEGATIONS, OPERATORS, RELATIONS

#: The height of minus signs and fraction bars.
AXIS = -0.42
_SHAPES = {
    "small": r"a c e m n o r s u v w x z \alpha \epsilon \varepsilon \iota \kappa \nu \pi \sigma "
    r"\tau \omega \cos",
    "descending": r"g p q y \gamma \eta \mu \rho \varphi \chi \varrho",
    "long": r"f j \beta \zeta \xi \phi \psi \log",
    "fence": " ".join(FENCES) + r" / \| \dagger",
    "large": r"\sum \prod \bigcup \bigcap \bigoplus",
    "integral": r"\int \oint \iint",
    "centred": " ".join(OPERATORS + RELATIONS) + r" \infty \neg \because \therefore",
}
_SHAPE = {label: shape for shape, labels in _SHAPES.items() for label in labels.split()}
_SHAPE |= dict.fromkeys((r"\setminus", r"\nmid"), "fence")
#: For symbols sized by their longer side: its range, and the height of their centre.
_MARKS = {
    ".": (0.01, 0.14, -0.05), r"\cdot": (0.01, 0.15, AXIS), ",": (0.25, 0.6, 0.08),
    ";": (0.7, 1.1, -0.1), ":": (0.4, 0.7, -0.35), r"\prime": (0.45, 0.9, -0.45),
    r"\circ": (0.3, 0.6, -0.55), r"\ldots": (0.9, 1.8, -0.2), r"\infty": (0.9, 1.5, AXIS),
    r"\parallel": (0.9, 1.3, AXIS), r"\times": (0.5, 0.9, AXIS), "-": (0.4, 1.0, AXIS),
    **dict.fromkeys((r"\leq", r"\geq", r"\neq", r"\pm", r"\mp", r"\div"), (0.75, 1.2, AXIS)),
    **dict.fromkeys((r"\subseteq", r"\notin", r"\cong", r"\perp"), (0.8, 1.2, AXIS)),
    **dict.fromkeys((r"\rightarrow", r"\leftarrow", r"\leftrightarrow"), (0.9, 1.8, AXIS)),
    **dict.fromkeys((r"\Rightarrow", r"\Leftrightarrow", r"\Leftarrow"), (1.0, 1.8, AXIS)),
    **dict.fromkeys((r"\mapsto", r"\hookrightarrow", r"\rightleftharpoons"), (1.0, 1.8, AXIS)),
    **dict.fromkeys((r"\vdots", r"\ddots"), (0.8, 1.6, AXIS)), r"\bullet": (0.15, 0.35, AXIS),
    **dict.fromkeys((r"\ll", r"\gg", r"\supseteq", r"\subsetneq"), (0.8, 1.2, AXIS)),
    **dict.fromkeys(NEGATIONS, (0.9, 1.4, AXIS)),
    **dict.fromkeys(CIRCLED, (1.1, 1.7, -0.5)),
}  # fmt: skip

#: The share of hands that hang a fraction from the line, as ruled paper invites.
HANGING_SHARE = 0.25


@dataclass(frozen=True)
class Hand:
    """One writer's habits. At a ``fraction_drop`` of one, the numerator stands on the line."""

    x_height: float
    narrowness: float
    gap: float
    operator_gap: float
    operator_size: float
    fence_size: float
    script_size: float
    superscript_sink: float
    subscript_drop: float
    fraction_size: float
    fraction_gap: float
    wobble: float
    fraction_drop: float = 0.0

    @classmethod
    def random(cls, rng: random.Random) -> Hand:
        # One hand in seven spreads out, as on a board or an empty sheet.
        between, spacing = rng.uniform, rng.random() ** 1.3 * (2.6 if rng.random() < 1 / 7 else 1)
        return cls(
            x_height=between(0.52, 0.92),
            narrowness=between(0.75, 1.1),
            gap=0.09 + 0.35 * spacing,
            operator_gap=between(0.02, 0.15 + 0.5 * spacing) * rng.choice((1, 1, 1, 1, 2.5)),
            operator_size=between(0.55, 0.9),
            fence_size=between(1.1, 1.6),
            script_size=between(0.48, 0.78),
            superscript_sink=between(-0.2, 0.15),
            subscript_drop=between(0.3, 0.75),
            fraction_size=between(0.72, 1.0),
            fraction_gap=between(0.12, 0.3 + 0.25 * spacing),
            wobble=between(0.03, 0.1),
            fraction_drop=min(between(0.2, 1.6), 1) * (rng.random() < HANGING_SHARE),
        )


def shape_of(label: str) -> str:
    """Symbols of one shape can stand in each other's place. Digits and capitals are "tall"."""
    return label if label in _MARKS else _SHAPE.get(label, "tall")


def fit_glyph(
    label: str, glyph: Glyph, hand: Hand, rng: random.Random
) -> tuple[float, float, float]:
    """The width, top and bottom at which ``hand`` writes ``glyph``."""
    width, height = map(float, glyph_box(glyph)[2:])
    scale, shift = math.exp(rng.gauss(0, 1.4 * hand.wobble)), rng.gauss(0, 0.7 * hand.wobble)
    shape = _SHAPE.get(label, "tall")
    if label in _MARKS or shape == "centred":
        low, high, centre = _MARKS.get(label, (hand.operator_size, hand.operator_size, AXIS))
        size = rng.uniform(low, high) * scale
        centre += shift + (rng.uniform(-0.2, 0.15) if label == r"\ldots" else 0)
        return width * size, centre - height * size / 2, centre + height * size / 2
    descent = rng.uniform(0.2, 0.65)
    top, bottom = {
        "tall": (-1.0 if label.isdigit() or label in "it" else -1.12, 0.0),
        "small": (-hand.x_height, 0.0),
        "descending": (-hand.x_height, descent),
        "long": (-1.0, descent * 0.8),
        "fence": (-0.45 - hand.fence_size / 2, -0.45 + hand.fence_size / 2),
        "large": (-0.9 - descent, descent * 0.7),
        "integral": (-1.1 - descent, 0.2 + descent),
    }[shape]
    aspect = min(width / max(height, 0.2), 3.5 if len(label) > 1 else 1.9)
    width = (bottom - top) * scale * aspect * hand.narrowness * rng.uniform(0.9, 1.1)
    return width, top * scale + shift, bottom * scale + shift


def placed(label: str, glyph: Glyph, box: np.ndarray) -> Glyph:
    """``glyph``, which starts at the origin, stretched over ``box``."""
    if label == ROOT:
        glyph = _stretched_radical(glyph, (box[2] - box[0]) / max(box[3] - box[1], 1e-3))
    scale = (box[2:] - box[:2]) / np.maximum(glyph_box(glyph)[2:], 1e-3)
    return [stroke * scale + box[:2] for stroke in glyph]


def _stretched_radical(glyph: Glyph, aspect: float) -> Glyph:
    """A radical of the given width over height. Its bar grows, and its hook keeps its shape."""
    points = np.concatenate(glyph)
    width, height = np.maximum(points.max(0), 1e-3)
    valley = points[points[:, 1].argmax(), 0]
    on_bar = points[(points[:, 1] < 0.3 * height) & (points[:, 0] > valley - 0.1 * height), 0]
    corner = float(np.clip(on_bar.min() if len(on_bar) else valley, 0.05 * width, 0.8 * width))
    hook = min(0.42, 0.5 * aspect)
    return [
        np.stack([np.interp(x, [0, corner, width], [0, hook, aspect]), y / height], 1, dtype="f4")
        for x, y in (stroke.T for stroke in glyph)
    ]
