"""Spells out what people type for LaTeX: ``x²``, ``√16``, ``2^10``, ``pi``, ``1 1/2``, ``(a)``."""

from __future__ import annotations

import re
import unicodedata

from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.functions import FUNCTIONS
from symbol_cnn.classes import GREEK

WORDS = r"\\(?:text|textrm|textit|textbf|mbox)\s*\{(?:[^{}\\]|\\.|\{\})*\}"
#: What other countries call the functions.
_OTHER_NAMES = {
    "tg": "tan", "ctg": "cot", "cotg": "cot", "sen": "sin", "cosec": "csc", "arctg": "arctan",
    "arcsen": "arcsin", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
}  # fmt: skip
_SIGNS = {
    "\N{EN DASH}": "-", "\N{EM DASH}": "-", "\N{HYPHEN}": "-", "\N{ASTERISK OPERATOR}": "*",
    "\N{FRACTION SLASH}": "/", "\N{DIVISION SLASH}": "/", "\N{DEGREE SIGN}": r"^{\circ}",
    "\N{BULLET}": r"\cdot ", "⩽": r"\leq ", "⩾": r"\geq ", "⟹": r"\Rightarrow ",
    "\N{SQUARE ROOT}": r"\sqrt ", "\N{CUBE ROOT}": r"\sqrt[3] ", "\N{FOURTH ROOT}": r"\sqrt[4] ",
}  # fmt: skip
_SCRIPTS = {"^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣ", "_": "₀₁₂₃₄₅₆₇₈₉₊₋ₙₓᵢ"}
_OWN_SYMBOLS = set(CHARACTERS.values())
#: Short words that are no product of letters when spaces set them off. Longer ones go by shape.
_SHORT_WORDS = set("if of or is in on and for let the cm mm km kg mg ml".split())
_SPACE = r"(?:\s|\\[ ,;:]|~)"
_BRACKETED = r"\((?:[^()]|\([^()]*\))*\)"
_LINE_START = r"(^|\\\\|\\q?quad|\\begin\{\w+\*?\})"
_NUMBER = r"\d{1,2}|[a-h]|[ivx]{1,4}"


def _root(found: re.Match[str]) -> str:
    return found[1] + "{" + (found[2] or found[0][found[0].index("(") + 1 : -1]) + "}"


_REWRITES = (
    ("<=", r"\\leq "),
    (">=", r"\\geq "),
    (r"(?<=[\w)])\*\*(?=[\w(-])", "^"),
    (rf"(?<![\d.,^_/])(\d+){_SPACE}+(\d+)/(\d+)(?![\d.]|,\d)", r"\1\\frac{\2}{\3}"),
    (rf"(\\sqrt(?:\[\d\])?)\s*(?:(\d+(?:\.\d+)?)|(?=\(){_BRACKETED})", _root),
    # TeX takes one digit, and so do people who write \int_0^12x, \sin^22x, \log_28 or 2^23^2.
    (r"(\\(?:int|sum|prod)\S{0,12}\^|\\(?:sin|cos|tan)\^)(\d)(?=[1-9]\d*[a-z\\(])", r"\1{\2}"),
    (r"(\\log_)(\d)(?=[1-9]\d*\s*(?:$|[-+=)}]|\\\\))", r"\1{\2}"),
    (r"([\^_])\s*(-?\d+(?:\.\d+)?(?![\d^])|-[a-z])", r"\1{\2}"),
    (rf"\^({_BRACKETED})", lambda m: "^{" + m[1][1:-1] + "}"),
    # The tree keeps no narrow space, so the one that sets off a label is made wide.
    *[
        (
            rf"{_LINE_START}([\s&]*(?:\(?(?:{_NUMBER})\)|\d{{1,2}}\.)){_SPACE}+"
            r"(?=-?[\w|{]|\\(?!times|cdot|div|[lg]eq?\b|neq?\b|pm|q?quad)[a-z]"
            r"|\(\w+[-+]|\(\w+\)\\ )",
            r"\1\2 \\qquad ",
        )
    ]
    * 2,  # A part may have a number too.
    (rf"(=[^=\\]*\w){_SPACE}+(\(\d{{1,2}}\))(?=\s*(?:$|\\\\|\\end))", r"\1 \\qquad \2"),
)


def spelled_out(latex: str) -> str:
    r"""What stands in ``\text`` stays as it is, unless it is a function or an upright d, e or i."""
    latex = re.sub(rf"(\d{_SPACE}*)\\mathrm\s*\{{{_SPACE}*([mgshl])\}}", r"\1\\text{\2}", latex)
    latex = re.sub(r"\\(operatorname\*?|mathrm|text)\s*\{[ ~]?([a-zA-Z]+)\}", _named, latex)
    kept = re.findall(WORDS, latex)
    latex = "\0".join(_plain(part.replace("\0", "")) for part in re.split(WORDS, latex))
    latex = re.sub(
        r"\\(?:begin|end)\s*\{[^{}]*\}(?:\{[lcr| ]*\})?|\\.[a-z]*|[a-z]+", _bare, latex, flags=re.I
    )
    for pattern, replacement in _REWRITES:
        latex = re.sub(pattern, replacement, latex)  # type: ignore[call-overload]
    return re.sub("\0", lambda _: kept.pop(0), latex)


def _named(found: re.Match[str]) -> str:
    """A name that is no known function becomes a word, so that it is no product of letters."""
    command, name = found[1], _OTHER_NAMES.get(found[2], found[2])
    if "\\" + name in FUNCTIONS:
        return f"\\{name} "
    if name in ("d", "e", "i") and "{ " not in found[0]:
        return f"{{{name}}}"
    is_word = command != "mathrm" or (len(name) > 1 and name.islower() and name[0] != "d")
    return rf"\text{{{name}}}" if is_word else found[0]


def _plain(latex: str) -> str:
    for mark, scripts in _SCRIPTS.items():
        latex = re.sub(f"[{scripts}]+", rf"{mark}{{\g<0>}}", latex)
    return re.sub(r"[^\x00-\x7f]", _character, latex)


def _character(found: re.Match[str]) -> str:
    if (character := found[0]) in _SIGNS or character in _OWN_SYMBOLS:
        return _SIGNS.get(character, character)
    if unicodedata.category(character) == "Cf":  # Invisible, such as a space of no width.
        return ""
    plain = unicodedata.normalize("NFKC", character)
    return re.sub("(.+)\N{FRACTION SLASH}(.+)", r"\\frac{\1}{\2}", plain)


def _bare(found: re.Match[str]) -> str:
    """A run of letters with no backslash."""
    if (word := found[0])[0] == "\\":
        return word
    name = "\\" + _OTHER_NAMES.get(word, word)
    if word in ("pi", "sqrt", *_OTHER_NAMES) or (name in GREEK and len(word) > 3):
        return name + " "
    start, end = found.span()
    apart = re.fullmatch(r"\s?", found.string[max(start - 1, 0) : start]) and re.match(
        r"[\s:,?]|$", found.string[end : end + 1]
    )
    spells_function = any(function[1:] in word for function in FUNCTIONS)
    # Factors are mostly in alphabetical order, or have no vowel.
    is_long = len(word) > 3 and re.search("[aeiou]", word[1:]) and [*word] != sorted(word)
    is_word = word.lower() in _SHORT_WORDS or (is_long and not spells_function)
    return rf"\text{{{word}}}" if apart and is_word and end - start < len(found.string) else word
