"""Decides what a degree sign outside a sine or cosine means for the whole problem."""

from __future__ import annotations

from typing import Any

import sympy

from ocr2tex.errors import Ocr2TexError
from ocr2tex.solving.one_unknown import WAVES
from ocr2tex.solving.scope import DEGREE

RIGHT_ANGLE = 90


def with_angles_in_degrees(
    statements: list[list[Any]], domain: list[Any]
) -> tuple[list[list[Any]], list[Any], bool]:
    """If an unknown within a sine is bounded in degrees, all in terms of its number of degrees."""
    wavy = [any(side.has(*WAVES) for side in sides) for sides in statements]
    angles = {
        u for sides in statements for s in sides for w in s.atoms(*WAVES) for u in w.free_symbols
    }
    bounds = [s for s, wave in zip(statements, wavy, strict=True) if not wave and angles & {*s}]
    ends = [side for sides in bounds for side in sides if side not in angles]
    in_radians = not any(
        w.has(sympy.pi) for sides in statements for s in sides for w in s.atoms(*WAVES)
    )
    if in_radians and any(end.is_Integer and end and end % RIGHT_ANGLE == 0 for end in ends):
        raise Ocr2TexError("ambiguous notation: the bounds look like degrees, but have no sign")
    if not any(end.has(DEGREE) for end in ends):
        return statements, domain, False
    if not all(end.has(DEGREE) or end == 0 for end in ends):
        raise Ocr2TexError("ambiguous notation: some angles have a degree sign and some have none")
    radians = {angle: angle * sympy.pi / 180 for angle in angles}
    statements = [
        [side.xreplace(radians if wave else {DEGREE: sympy.S.One}) for side in sides]
        for sides, wave in zip(statements, wavy, strict=True)
    ]
    return statements, [side.xreplace(radians) for side in domain], True


def without_degrees(statements: list[list[Any]]) -> tuple[list[list[Any]], bool]:
    """The sides of each statement as plain numbers, and whether the answer is in degrees."""
    if not any(side.has(DEGREE) for sides in statements for side in sides):
        return statements, False
    unknowns = {s for sides in statements for side in sides for s in side.free_symbols} - {DEGREE}
    for angles in (set(), unknowns):
        measured = [
            [s.subs({u: u * DEGREE for u in angles}, simultaneous=True) for s in sides]
            for sides in statements
        ]
        if all(map(_in_one_unit, measured)):
            is_angle = len(statements[0]) == 1 and sympy.simplify(measured[0][0]).has(DEGREE)
            return [[side.subs(DEGREE, 1) for side in sides] for sides in statements], bool(
                angles
            ) or is_angle
    radians = (sympy.pi, sympy.asin, sympy.acos, sympy.atan)
    if not any(side.has(*radians) for sides in statements for side in sides):
        raise Ocr2TexError("ambiguous notation: some angles have a degree sign and some have none")
    return [[side.subs(DEGREE, sympy.pi / 180) for side in sides] for sides in statements], False


def _in_one_unit(sides: list[Any]) -> bool:
    return any(
        all(not sympy.simplify(side / unit).has(DEGREE) for side in sides) for unit in (1, DEGREE)
    )
