"""Cuts LaTeX into tokens, with one spelling for each thing and without what a pen cannot show."""

from __future__ import annotations

import re

from ocr2tex.markup.bold import SLANTED, UPRIGHT
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.fonts import TOKEN, letter_by_letter
from ocr2tex.markup.negation import NEGATED, NOT, negated
from ocr2tex.markup.tree import GAP
from ocr2tex.markup.words import unescaped, words_label

PRIME = r"\prime"
_TOKEN = (
    r"\\begin\s*\{array\}\s*\{[lcr| ]*\}|\\(?:begin|end)\s*\{[a-zA-Z*]+\}"
    r"|\\(?:mathbb|mathcal|textcircled)\{[A-Z1-9]\}|\\(?:left|right)\s*\.|\\[a-zA-Z]+|\\.|\S"
)
_WORDS = r"\\(?:text|textrm|textit|textbf|mbox)\s*\{(?P<words>(?:[^{}\\]|\\.|\{\})*)\}"
_REWRITES = (
    (r"\\(?:mathcal|mathscr|cal)(?![a-zA-Z])\s*(?:\{\s*([A-Z])\s*\}|([A-Z]))", r"\\mathcal{\1\2}"),
    (r"\\mathbb(?![a-zA-Z])\s*(?:\{\s*([A-Z])\s*\}|([A-Z]))", r"\\mathbb{\1\2}"),
    (r"\\textcircled\s*\{\s*([1-9])\s*\}", r"\\textcircled{\1}"),
    (r"\\text\{(\\textcircled\{[1-9]\})\}", r"\1"),
    (r"\\(?:[hv]space|[hv]?phantom|label)\s*\{[^{}]*\}", " "),
    (r"\\operatorname\s*\*", r"\\operatorname"),
    (r"\\overset\{\.\}", r"\\dot"),
    (r"\\overset\{\.\.\}", r"\\ddot"),
    (r"\\overset\{\\vee\}", r"\\check"),
    (r"\\not\s*\{\s*(\\[a-zA-Z]+|[^\s\\{}])\s*\}", r"\\not \1 "),
    (r"\\n(subseteq|exists|[Rr]ightarrow|sim|cong|[lg]eq|parallel)(?![a-zA-Z])", r"\\not \\\1"),
)
_SPELLINGS = {
    "<": r"\lt", ">": r"\gt", "[": r"\lbrack", "]": r"\rbrack", "*": r"\ast", ":": r"\colon",
    "|": r"\vert \mid \lvert \rvert", "-": "\N{MINUS SIGN}", r"\{": r"\lbrace", r"\}": r"\rbrace",
    r"\leq": r"\le \leqslant", r"\geq": r"\ge \geqslant", r"\neq": r"\ne", r"\perp": r"\bot",
    r"\rightarrow": r"\to \longrightarrow", r"\Rightarrow": r"\Longrightarrow \implies",
    r"\Leftrightarrow": r"\Longleftrightarrow \iff", r"\ldots": r"\dots \cdots \dotsb \dotsc",
    r"\frac": r"\dfrac \tfrac \cfrac", r"\vec": r"\overrightarrow", r"\overline": r"\bar",
    r"\hat": r"\widehat", r"\tilde": r"\widetilde", r"\emptyset": r"\varnothing",
    r"\wedge": r"\land", r"\vee": r"\lor", r"\neg": r"\lnot", PRIME: "'",
    r"\|": r"\Vert \lVert \rVert", r"\dagger": r"\dag", r"\setminus": r"\backslash \smallsetminus",
    r"\mapsto": r"\longmapsto", r"\leftarrow": r"\gets \longleftarrow", r"\models": r"\vDash",
    r"\leftrightarrow": r"\longleftrightarrow", r"\triangleleft": r"\lhd \vartriangleleft",
    r"\square": r"\Box", r"\binom": r"\dbinom \tbinom", r"\boxed": r"\fbox", SLANTED: r"\bm",
    GAP: r"\quad", r"\overset": r"\stackrel", r"\cdot": "\N{MIDDLE DOT}",
}  # fmt: skip
_SYNONYMS = {
    character: label for label, character in CHARACTERS.items() if not character.isascii()
} | {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}
#: Commands that stand for several symbols.
_SPELLED = {
    r"\coloneqq": ": =", r"\coloneq": ": =", r"\bmod": "m o d", r"\mod": "m o d", r"\Pr": "P r",
    r"\limsup": r"\lim \sup", r"\liminf": r"\lim \inf", r"\iiint": r"\int \int \int",
}  # fmt: skip
_INVISIBLE = {"~", "$", "\\ ", r"\left.", r"\right."} | {
    "\\" + name
    for name in (
        ", ; : ! > / ( ) [ ] left right middle limits nolimits displaystyle textstyle scriptstyle "
        "big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm mathrm mathit "
        "mathsf mathtt bf rm it boldmath text textrm textit textbf mbox hbox operatorname nonumber "
        "mathop mathopen mathclose mathord enspace"
    ).split()
}
_STYLE = {GAP, UPRIGHT, SLANTED}


def latex_tokens(latex: str, *, styled: bool, fonts: bool = False) -> list[str]:
    """With ``styled``, bold and wide gaps are kept, and a run of words is one token. With
    ``fonts``, so are upright and Fraktur letters."""
    latex = letter_by_letter(latex) if fonts else latex
    for pattern, replacement in _REWRITES:
        latex = re.sub(pattern, replacement, latex)
    tokens = []
    for match in re.finditer("|".join([_WORDS] * styled + [TOKEN] * fonts + [_TOKEN]), latex, re.S):
        if (words := match.groupdict().get("words")) is not None:
            text = unescaped(re.sub(r"\\[ ,;]|~", " ", words))
            tokens += [words_label(text)] if text.strip() else []
            continue
        token = re.sub(r"(?<!^\\)\s", "", match[0])
        token = _SYNONYMS.get(token, token)
        if tokens[-1:] == [NOT] and (negated(token) in NEGATED or token in ("=", r"\in", "|")):
            tokens[-1] = negated(token)
        elif token not in _INVISIBLE and (styled or token not in _STYLE):
            tokens += _SPELLED[token].split() if token in _SPELLED else [token]
    return tokens
