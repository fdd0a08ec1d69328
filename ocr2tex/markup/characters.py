"""The Unicode character of each label that is a LaTeX command."""

from __future__ import annotations

import unicodedata

from symbol_cnn.classes import CALLIGRAPHIC, CIRCLED, GREEK, NUMBER_SETS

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
    "vartheta": "GREEK THETA SYMBOL", "varrho": "GREEK RHO SYMBOL", "ell": "SCRIPT SMALL L",
    "aleph": "ALEF SYMBOL", "Re": "BLACK-LETTER CAPITAL R", "Im": "BLACK-LETTER CAPITAL I",
    "setminus": "SET MINUS", "bullet": "BULLET OPERATOR", "star": "STAR OPERATOR",
    "odot": "CIRCLED DOT OPERATOR", "mapsto": "RIGHTWARDS ARROW FROM BAR", "ll": "MUCH LESS-THAN",
    "gg": "MUCH GREATER-THAN", "simeq": "ASYMPTOTICALLY EQUAL TO", "ni": "CONTAINS AS MEMBER",
    "supseteq": "SUPERSET OF OR EQUAL TO", "subsetneq": "SUBSET OF WITH NOT EQUAL TO",
    "doteq": "APPROACHES THE LIMIT", "triangleleft": "NORMAL SUBGROUP OF", "models": "TRUE",
    "Leftarrow": "LEFTWARDS DOUBLE ARROW", "hookrightarrow": "RIGHTWARDS ARROW WITH HOOK",
    "nmid": "DOES NOT DIVIDE", "prec": "PRECEDES", "lfloor": "LEFT FLOOR", "rfloor": "RIGHT FLOOR",
    "rightleftharpoons": "RIGHTWARDS HARPOON OVER LEFTWARDS HARPOON", "lceil": "LEFT CEILING",
    "rceil": "RIGHT CEILING", "iint": "DOUBLE INTEGRAL", "vdots": "VERTICAL ELLIPSIS",
    "ddots": "DOWN RIGHT DIAGONAL ELLIPSIS", "dagger": "DAGGER", "top": "DOWN TACK",
    "#": "NUMBER SIGN", "square": "WHITE SQUARE", "|": "DOUBLE VERTICAL LINE",
    "bigcup": "N-ARY UNION", "bigcap": "N-ARY INTERSECTION",
    "bigoplus": "N-ARY CIRCLED PLUS OPERATOR",
}  # fmt: skip
_LETTERS = {
    label[1:]: f"GREEK {'SMALL' if label.islower() else 'CAPITAL'} LETTER {label[1:].upper()}"
    for label in GREEK
}


def _styled(style: str, letter: str) -> str:
    """Unicode had some of these letters before it had whole mathematical alphabets."""
    try:
        return unicodedata.lookup(f"MATHEMATICAL {style} CAPITAL {letter}")
    except KeyError:
        return unicodedata.lookup(f"{style} CAPITAL {letter}")


CHARACTERS = {
    **{"\\" + name: unicodedata.lookup(n) for name, n in (_LETTERS | _NAMES).items()},
    **{label: _styled("DOUBLE-STRUCK", label[-2]) for label in NUMBER_SETS},
    **{label: _styled("SCRIPT", label[-2]) for label in CALLIGRAPHIC},
    **{label: chr(ord("\N{CIRCLED DIGIT ONE}") + n) for n, label in enumerate(CIRCLED)},
}
