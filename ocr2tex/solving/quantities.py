"""Numbers with units of length, mass, time or volume. They are added, multiplied and divided."""

from __future__ import annotations

from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.vocabulary import UNITS

#: Each unit is a letter of its own kind, which no unknown can be taken for.
UNIT_SYMBOLS = {name: sympy.Dummy(name, positive=True) for name in UNITS}


def has_units(expression: Any) -> bool:
    return expression.has(*UNIT_SYMBOLS.values())


def in_one_unit(expression: Any) -> tuple[Any, str]:
    """Its number and its unit. Of each kind, the smallest unit that it has is used."""
    used = [name for name, symbol in UNIT_SYMBOLS.items() if expression.has(symbol)]
    for name in used:
        base, size = UNITS[name]
        least = min((other for other in used if UNITS[other][0] == base), key=lambda u: UNITS[u][1])
        smaller = sympy.Rational(size, UNITS[least][1]) * UNIT_SYMBOLS[least]
        expression = expression.xreplace({UNIT_SYMBOLS[name]: smaller})
    number, unit = sympy.simplify(expression).as_independent(*UNIT_SYMBOLS.values(), as_Add=False)
    powers = {} if unit.is_number else unit.as_powers_dict()
    if number.free_symbols or not powers.keys() <= set(UNIT_SYMBOLS.values()):
        raise Ocr2TexError("its units do not fit together, or stand beside letters")
    plain = unit.xreplace({symbol: sympy.Symbol(name) for name, symbol in UNIT_SYMBOLS.items()})
    return number, str(plain).replace("**", "^") if powers else ""
