"""The Unicode character of each label that is a LaTeX command."""

from __future__ import annotations

import unicodedata

from symbol_cnn.classes import GREEK

_NAMES = {
    "times": "MULTIPLICATION SIGN", "div": "DIVISION SIGN", "pm": "PLUS-MINUS SIGN",
    "mp": "MINUS-OR-PLUS SIGN", "cdot": "DOT OPERATOR", "circ": "RING OPERATOR", "cup": "UNION",
    "cap": "INTERSECTION", "wedge": "LOGICAL AND", "vee": "LOGICAL OR", "neg": "NOT SIGN",
    "oplus": "CIRCLED PLUS", "otimes": "CIRCLED TIMES", "leq": "LESS-THAN OR EQUAL TO",
    "geq": "GREATER-THAN OR EQUAL TO", "neq": "NOT EQUAL TO", "approx": "ALMOST EQUAL TO",
    "equiv": "IDENTICAL TO", "sim": "TILDE OPERATOR", "cong": "APPROXIMATELY EQUAL TO",
    "propto": "PROPORTIONAL TO", "in": "ELEMENT OF", "notin": "NOT AN ELEMENT OF",
    "subset": "SUBSET OF", "subseteq": "SUBSET OF OR EQUAL TO", "supset": "SUPERSET OF",
    "perp": "PERPENDICULAR", "parallel": "PARALLEL TO", "rightarrow": "RIGHTWARDS ARROW",
    "leftarrow": "LEFTWARDS ARROW", "leftrightarrow": "LEFT RIGHT ARROW",
    "Rightarrow": "RIGHTWARDS DOUBLE ARROW", "Leftrightarrow": "LEFT RIGHT DOUBLE ARROW",
    "uparrow": "UPWARDS ARROW", "downarrow": "DOWNWARDS ARROW", "{": "LEFT CURLY BRACKET",
    "}": "RIGHT CURLY BRACKET", "langle": "MATHEMATICAL LEFT ANGLE BRACKET",
    "rangle": "MATHEMATICAL RIGHT ANGLE BRACKET", "sum": "N-ARY SUMMATION", "prod": "N-ARY PRODUCT",
    "int": "INTEGRAL", "oint": "CONTOUR INTEGRAL", "infty": "INFINITY", "prime": "PRIME",
    "ldots": "HORIZONTAL ELLIPSIS", "forall": "FOR ALL", "exists": "THERE EXISTS", "nabla": "NABLA",
    "partial": "PARTIAL DIFFERENTIAL", "emptyset": "EMPTY SET", "angle": "ANGLE",
    "triangle": "WHITE UP-POINTING TRIANGLE", "%": "PERCENT SIGN", "because": "BECAUSE",
    "therefore": "THEREFORE", "hbar": "PLANCK CONSTANT OVER TWO PI",
    "epsilon": "GREEK LUNATE EPSILON SYMBOL", "varepsilon": "GREEK SMALL LETTER EPSILON",
    "phi": "GREEK PHI SYMBOL", "varphi": "GREEK SMALL LETTER PHI",
    "lambda": "GREEK SMALL LETTER LAMDA", "Lambda": "GREEK CAPITAL LETTER LAMDA",
    **{f"mathbb{{{letter}}}": f"DOUBLE-STRUCK CAPITAL {letter}" for letter in "RNZQ"},
}  # fmt: skip
_LETTERS = {
    label[1:]: f"GREEK {'SMALL' if label.islower() else 'CAPITAL'} LETTER {label[1:].upper()}"
    for label in GREEK
}
CHARACTERS = {"\\" + name: unicodedata.lookup(n) for name, n in (_LETTERS | _NAMES).items()}
