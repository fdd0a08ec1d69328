"""The symbol classes, named by their LaTeX, and the names of the Kaggle folders."""

from __future__ import annotations

import string


def _commands(names: str) -> tuple[str, ...]:
    return tuple("\\" + name for name in names.split())


DIGITS = tuple(string.digits)
LATIN = tuple(string.ascii_lowercase + string.ascii_uppercase)
GREEK = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
    "sigma tau phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega "
    "vartheta varrho"
)
NUMBER_SETS = tuple(rf"\mathbb{{{letter}}}" for letter in "RNZQCEPFKI")
CALLIGRAPHIC = tuple(rf"\mathcal{{{letter}}}" for letter in string.ascii_uppercase)
OTHER_LETTERS = _commands("hbar ell aleph Re Im")
CIRCLED = tuple(rf"\textcircled{{{digit}}}" for digit in "123456789")
OPERATORS = tuple("+-*") + _commands(
    "times div pm mp cup cap wedge vee circ oplus otimes setminus bullet star odot"
)
NEGATIONS = tuple(
    r"\not" + name for name in _commands("equiv sim cong subset subseteq rightarrow Rightarrow")
)
_PLAIN_RELATIONS = tuple("=<>:") + _commands(
    "leq geq neq approx equiv sim cong propto in notin subset subseteq supset perp parallel "
    "rightarrow leftarrow leftrightarrow Rightarrow Leftrightarrow mapsto ll gg simeq supseteq "
    "subsetneq ni doteq triangleleft Leftarrow hookrightarrow models nmid prec rightleftharpoons"
)
RELATIONS = _PLAIN_RELATIONS + NEGATIONS
FENCES = (*"()[]|", *_commands("{ } langle rangle lfloor rfloor lceil rceil"))
BIG_OPERATORS = _commands("sum prod int oint iint")
#: Function names that are read as one symbol. The others are read letter by letter.
FUNCTION_NAMES = _commands("sin cos tan log lim")
OTHERS = tuple("/,.!;?") + _commands(
    "sqrt infty ldots prime forall exists partial nabla emptyset neg angle triangle % because "
    "therefore uparrow downarrow vdots ddots dagger top # square"
)
SYMBOLS = (
    *DIGITS, *LATIN, *GREEK, *NUMBER_SETS, *CALLIGRAPHIC, *OTHER_LETTERS, *CIRCLED, *OPERATORS,
    *RELATIONS, *FENCES, *BIG_OPERATORS, *FUNCTION_NAMES, *OTHERS,
)  # fmt: skip

#: Ink that means something only with what it stands around or over: a box or ring, the bracket of
#: a long division, two dots, and a brace that lies on its back.
BOX, LONG_DIVISION, TWO_DOTS, UNDERBRACE = r"\boxed", r"\overline{)}", r"\ddot", r"\underbrace"
#: A run of words. The CNN never sees one; the class gives it a place among the candidates.
WORDS = r"\text"
#: How a letter is printed. The classifier tells this apart from the letter's class.
WEIGHTS = ("regular", r"\mathbf", r"\boldsymbol")

#: A mark that is no writing, and is dropped: a speck, a rest of ruling, crossed-out work.
STRAY = "<stray>"
#: Ink that is grouped wrongly: part of a symbol, or parts of several.
NOT_A_SYMBOL = "<not a symbol>"
CLASSES = (*SYMBOLS, BOX, LONG_DIVISION, TWO_DOTS, UNDERBRACE, WORDS, STRAY, NOT_A_SYMBOL)
CLASS_INDEX = {label: index for index, label in enumerate(CLASSES)}

_KAGGLE_COMMANDS = (
    "Delta alpha beta cos div exists forall gamma geq in infty int lambda ldots leq lim log mu neq "
    "phi pi pm prime rightarrow sigma sin sqrt sum tan theta times { }"
)
#: The labels in each of the 82 Kaggle folders. 18 folders hold both cases of a letter.
KAGGLE_FOLDERS: dict[str, tuple[str, ...]] = {
    **{name: (name,) for name in "!()+,-=[]0123456789djkoquwz"},
    **{name: (name, name.swapcase()) for name in "ACGHMNRSTXbefilpvy"},
    **{name: ("\\" + name,) for name in _KAGGLE_COMMANDS.split()},
    "ascii_124": ("|",),
    "forward_slash": ("/",),
    "gt": (">",),
    "lt": ("<",),
}
KAGGLE_NAME = {label: name for name, labels in KAGGLE_FOLDERS.items() for label in labels}
