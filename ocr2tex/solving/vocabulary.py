"""The words that a problem may be set out with, by what they do."""

from __future__ import annotations

#: They start a new problem.
VERBS = set(
    "solve find compute calculate evaluate simplify determine work what check verify resuelve "
    "resolver calcula halla löse berechne résoudre calculer risolvi risolvere calcola".split()
)
#: They tie what follows to what came before.
JOINERS = set(
    "and with where for given if when such that subject while on in over within provided assuming "
    "und y et e con mit avec".split()
)
#: What follows is a step from what came before, and no part of it.
CONSEQUENCES = set("so then hence thus therefore gives implies since because".split())
#: They change nothing.
FILLERS = set(
    "the a an this these those following below above each all both of is are be to out it its we "
    "you have get let suppose consider please now also equation equations system systems "
    "simultaneous simultaneously inequality inequalities expression expressions value values "
    "solution solutions root roots unknown unknowns variable answer answers linear quadratic exact "
    "exactly interval range number numbers terms exercise problem question example eq true holds "
    "satisfy satisfies satisfying real limit integral determinant".split()
)
#: They say which numbers count: each is the name of a set in ``number_sets``.
NUMBER_KINDS = {
    "positive": "positive", "negative": "negative", "nonnegative": "nonnegative",
    "non-negative": "nonnegative", "nonzero": "nonzero", "non-zero": "nonzero",
    "integer": "integer", "integers": "integer", "whole": "integer", "natural": "natural",
    "rational": "rational", "complex": "complex",
}  # fmt: skip
#: They ask for something that the solver does not do, or turn the meaning round.
UNSUPPORTED = set(
    "or not no never except unless neither nor differentiate derivative integrate antiderivative "
    "factor factorise factorize expand prove sketch plot graph draw round estimate maximum minimum "
    "maximise maximize minimise minimize largest smallest greatest least larger smaller greater "
    "less more fewer inverse eigenvalues eigenvectors transpose many even odd prime between "
    "twice half double squared cubed times plus minus divided percent degrees acute obtuse".split()
)
#: Functions with no command of their own, by each of their names.
NAMED_FUNCTIONS = {
    "gcd": "gcd", "hcf": "gcd", "lcm": "lcm", "tr": "tr", "trace": "tr", "rank": "rank",
    "Re": "Re", "Im": "Im", "abs": "abs", "GCD": "gcd", "GCF": "gcd", "HCF": "gcd", "LCM": "lcm",
}  # fmt: skip
#: Each unit's base unit, and how many of those it is.
UNITS = {
    "mm": ("mm", 1), "cm": ("mm", 10), "dm": ("mm", 100), "m": ("mm", 10**3), "km": ("mm", 10**6),
    "mg": ("mg", 1), "g": ("mg", 10**3), "kg": ("mg", 10**6),
    "ms": ("ms", 1), "s": ("ms", 10**3), "min": ("ms", 60_000), "h": ("ms", 3_600_000),
    "ml": ("ml", 1), "mL": ("ml", 1), "l": ("ml", 10**3), "L": ("ml", 10**3),
}  # fmt: skip
KNOWN = VERBS | JOINERS | CONSEQUENCES | FILLERS | NUMBER_KINDS.keys()
