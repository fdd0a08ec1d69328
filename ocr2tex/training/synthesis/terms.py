"""Random numbers, terms and sums as LaTeX, and the ways that school sets them out."""

from __future__ import annotations

import random

from symbol_cnn import classes

LOWER, UPPER = classes.LATIN[:26], classes.LATIN[26:]


def digit(rng: random.Random) -> str:
    return rng.choice(("", "", "", "", "-", "1")) + rng.choice(classes.DIGITS)


def sparse(rng: random.Random) -> str:
    """An entry of a textbook's matrix."""
    ratio = f"{rng.randint(1, 5)}/{rng.randint(2, 9)}"
    return rng.choice(
        (*"0000001111223", "-1", "-1", "-2", rng.choice((ratio, "-" + variable(rng))))
    )


def number(rng: random.Random) -> str:
    whole = str(rng.randrange(10 ** rng.choice((1, 1, 1, 1, 2, 2, 2, 3, 4))))
    decimals = "".join(rng.choices((*classes.DIGITS, "0"), k=rng.choice((1, 1, 2, 2, 3, 4, 7))))
    return whole + (rng.choice("....,") + decimals if rng.random() < 0.12 else "")


def variable(rng: random.Random) -> str:
    return rng.choice(rng.choice(("xxxyyzabcnkt", "xyabnpq", LOWER, UPPER)))


def term(rng: random.Random) -> str:
    name, figure = variable(rng), rng.choice(classes.DIGITS)
    scripted = (f"{name}^{{{rng.choice('223n')}}}", f"{name}_{{{figure}}}")
    return rng.choice((name, name, figure, figure, figure + name, f"{name}+{figure}", *scripted))


def arithmetic(rng: random.Random, depth: int = 0) -> str:
    signs = ("+", "-", "+", "-", rng.choice((r"\times", r"\cdot")), rng.choice((r"\div", "/")))
    text = ""
    for _ in range(rng.randint(1, 3) if depth else rng.randint(1, 5)):
        part, kind = number(rng), rng.random() * (1 + 2 * depth)
        if kind < 0.12:
            part = f"({arithmetic(rng, depth + 1)} {rng.choice(signs)} {part})"
        elif kind < 0.2:
            above, below = (arithmetic(rng, depth + 1) for _ in range(2))
            part = rf"\frac{{{above}}}{{{below}}}"
        text += f" {rng.choice(signs)} {part}" if text else part
    return text + ("" if depth else rng.choice(("", "=", "=" + number(rng))))


def polynomial(rng: random.Random) -> str:
    powers = ("x^{3}", "x^{2}", "x", "")[rng.randint(0, 2) :]
    return "".join(f"{rng.choice('+-')}{rng.randint(2, 40)}{power}" for power in powers).lstrip("+")


def column_sum(rng: random.Random) -> str:
    def whole(rng: random.Random) -> str:
        return str(rng.randrange(1, 10 ** rng.randint(2, 5)))

    make, sign = rng.choice((whole, whole, whole, polynomial)), rng.choice((*"++-", r"\times "))
    lines = [make(rng) for _ in range(rng.choice((1, 1, 1, 2)))] + [sign + make(rng).lstrip("-")]
    steps = [r"\hline " + make(rng), make(rng)] if len(sign) > 1 and rng.random() < 0.5 else []
    total = r"\hline " + (make(rng) if steps or rng.random() < 0.75 else "")
    return r" \\ ".join([*lines, *steps, total])


def long_division(rng: random.Random) -> str:
    if rng.random() < 0.3:
        return rf"x {rng.choice('+-')} {rng.randint(1, 9)} \overline{{) {polynomial(rng)}}}"
    return rf"{rng.randint(2, 99)} \overline{{) {rng.randrange(10, 10 ** rng.randint(2, 5))}}}"


def dotted_matrix(rng: random.Random) -> str:
    """The rows of a general matrix or vector, with dots for what is left out."""
    name, (rows, columns) = rng.choice("aaabxc"), rng.choice(("mn", "nn", "nk"))
    if rng.random() < 0.35:
        entries = [f"{name}_{{{index}}}" for index in "12"[: rng.randint(1, 2)]]
        return r" \\ ".join([*entries, r"\vdots", f"{name}_{{{rows}}}"])
    first, last = (rf"{name}_{{{r}1}} & \cdots & {name}_{{{r}{columns}}}" for r in ("1", rows))
    return rf"{first} \\ \vdots & \ddots & \vdots \\ {last}"
