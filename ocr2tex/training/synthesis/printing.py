"""Prints trees with Typst. Each symbol gets its own colour, which tells who owns each pixel."""

from __future__ import annotations

import json
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import ndimage

from ocr2tex.errors import import_extra
from ocr2tex.markup.bold import BOLD, SLANTED, UPRIGHT, bold_label
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.grids import is_rule, without_bars
from ocr2tex.markup.negation import NEGATED_CHARACTERS
from ocr2tex.markup.stacking import is_stacked
from ocr2tex.markup.tree import ACCENTS, FRACTION, ROOT, Node, Row, from_edges, to_edges
from ocr2tex.markup.typst import ACCENT_NAMES
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.gaps import without_gaps
from ocr2tex.training.synthesis.typesetting import CLOSER
from symbol_cnn.classes import (
    CALLIGRAPHIC,
    CIRCLED,
    FUNCTION_NAMES,
    GREEK,
    LATIN,
    OPERATORS,
    RELATIONS,
    UNDERBRACE,
)

#: In pixels: the font size that is drawn, and the height of a typical symbol at that size.
EM, UNIT = 56, 34
#: Fonts and how often each is used. Typst brings the first; one that is not installed is left out.
MATH_FONTS = {
    "New Computer Modern Math": 5, "Latin Modern Math": 4, "TeX Gyre Termes Math": 2,
    "STIX Math": 1.5, "TeX Gyre Pagella Math": 0.7, "TeX Gyre Schola Math": 0.7, "Asana Math": 0.4,
    "TeX Gyre Bonum Math": 0.3, "TeX Gyre DejaVu Math": 0.8,
}  # fmt: skip
#: Fonts that word processors and slides set their letters and digits in.
TEXT_FONTS = {
    "Caladea": 3, "Liberation Serif": 2, "DejaVu Sans": 2, "Liberation Sans": 2, "Carlito": 1,
    "Comic Neue": 0.5,
}  # fmt: skip
TEXT_FONT_SHARE = 0.3
#: A colour channel has this many levels, far enough apart to survive anti-aliasing.
LEVELS = 8
_PREAMBLE = f"""#set page(width: auto, height: auto, margin: 14pt, fill: none)
#set text(size: 10pt)
#let hue(n) = rgb(..(1, {LEVELS}, {LEVELS**2}).map(
  d => calc.rem(calc.quo(n, d), {LEVELS}) * {256 // LEVELS} + {128 // LEVELS}))
#let own(n, body) = text(fill: hue(n), body)
#let face(font, style, weight, body) = text(font: font, style: style, weight: weight, body)
"""
_CHARACTERS = (
    CHARACTERS | NEGATED_CHARACTERS | {"-": "\N{MINUS SIGN}", "*": "\N{ASTERISK OPERATOR}"}
)
_UNDER = (r"\lim", r"\min", r"\max", r"\sup", r"\inf")


@dataclass(frozen=True)
class Printed:
    """``ink`` is white on black. Each glyph of ``formula`` is the two corners of a symbol's box."""

    formula: PenFormula
    ink: np.ndarray
    owners: np.ndarray


class Printer:
    def __init__(self) -> None:
        self._typst = import_extra("typst", "train", "Printing formulas")
        self._fonts = self._typst.Fonts()
        installed = set(self._fonts.families())
        self._math = {font: weight for font, weight in MATH_FONTS.items() if font in installed}
        self._text = {font: weight for font, weight in TEXT_FONTS.items() if font in installed}

    def print(self, formulas: Sequence[Sequence[Row]], rng: random.Random) -> list[Printed]:
        """Each formula in a random style. One in which a symbol came out hidden is left out."""
        pages = [_Typeset(lines, self._style(rng), rng) for lines in formulas]
        source = _PREAMBLE + "#pagebreak()\n".join(page.source for page in pages)
        files = self._typst.compile(
            source.encode(), format="png", ppi=7.2 * EM, font_paths=self._fonts
        )
        files = files if isinstance(files, list) else [files]
        return [found for page, png in zip(pages, files, strict=True) if (found := page.read(png))]

    def _style(self, rng: random.Random) -> _Style:
        def font(weights: dict[str, float]) -> str:
            return rng.choices(list(weights), list(weights.values()))[0]

        text_font = font(self._text) if self._text and rng.random() < TEXT_FONT_SHARE else None
        return _Style(
            math_font=font(self._math),
            text_font=text_font,
            upright=rng.random() < (0.25 if text_font else 0.03),
            heavy=rng.random() < (0.12 if text_font else 0.02),
            sans=rng.random() < 0.04,
            display=rng.random() < 0.8,
            grown=rng.choice((0.3, 0.9, 1)),
        )


@dataclass(frozen=True)
class _Style:
    """``heavy`` print is bold all over. ``grown`` is the share of fences that fit their content."""

    math_font: str
    text_font: str | None
    upright: bool
    heavy: bool
    sans: bool
    display: bool
    grown: float


class _Typeset:
    def __init__(self, lines: Sequence[Row], style: _Style, rng: random.Random) -> None:
        self._style, self._rng = style, rng
        lines, self._gaps = without_gaps(lines)
        labels, self._edges = to_edges(lines)
        self._labels = _with_bold(labels, style, rng)
        lines = from_edges(self._labels, self._edges)
        if any(map(is_rule, lines)):
            cells = ", ".join(map(self._column_line, lines))
            body = f"#grid(align: right, inset: (y: 2.5pt, x: 2pt), {cells})"
        else:
            math = " \\ ".join(rng.choice(("", "& ")) + self._row(line) for line in lines)
            body = (
                f"$ {math} $" if style.display or len(lines) > 1 else f"#box(inset: 6pt, ${math}$)"
            )
        weight = rng.choice((400, 450))
        rule = f'#show math.equation: set text(font: "{style.math_font}", weight: {weight})'
        self.source = f"#[{rule}\n{body}]\n"

    def read(self, png: bytes) -> Printed | None:
        pixels = cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_UNCHANGED)
        x, y, width, height = cv2.boundingRect(pixels[..., 3].copy())
        if not width:
            return None
        pixels = pixels[y : y + height, x : x + width]
        blue, green, red = (pixels[..., i].astype(np.uint16) // (256 // LEVELS) for i in range(3))
        owners = (red + LEVELS * (green + LEVELS * blue)) * (pixels[..., 3] > 50)
        # Where two symbols overlap, their colours blend into one that is nobody's, or a third's.
        owners *= cv2.inRange(pixels[..., :3] % (256 // LEVELS), (12,) * 3, (20,) * 3) > 0
        owners *= owners <= len(self._labels)
        spans = ndimage.find_objects(owners, len(self._labels))
        if not all(spans):
            return None
        boxes = np.array([[(xs.start, ys.start), (xs.stop, ys.stop)] for ys, xs in spans], "f4")
        formula = PenFormula(self._labels, self._edges, [[box / UNIT] for box in boxes])
        return Printed(formula, pixels[..., 3].copy(), owners.astype(np.uint16))

    def _column_line(self, line: Row) -> str:
        if is_rule(line):
            return f"grid.hline(stroke: 0.5pt + hue({line[0].symbol + 1}))"
        return f"${self._row(line)}$"

    def _row(self, row: Row) -> str:
        parts, opened = list[str](), list[tuple[int, Node]]()
        named = _function_letters(row)
        for index, node in enumerate(row):
            body = self._body(node, index in named)
            if node.symbol in self._gaps:
                parts.append(f"#h({self._rng.uniform(1, 4):.1f}em) ")
            if opened and node.label == CLOSER[opened[-1][1].label] and not node.cells:
                start, opener = opened.pop()
                if opener.cells or self._rng.random() < self._style.grown:
                    parts[start:], body = [], f"lr({''.join(parts[start:])}{body})"
            elif node.label in CLOSER and not (node.sub or node.sup):
                opened.append((len(parts), node))
            if named.get(index):  # The last letter of a function's name.
                letters = named[index][1:]
                start = len(parts) - len(letters) + 1
                limits = str(named[index] in _UNDER).lower()
                parts[start:], body = (
                    [],
                    f"op({''.join([*parts[start:], body])}, limits: #{limits})",
                )
            parts.append(self._scripted(body, node))
        for start, opener in reversed(opened):
            if opener.cells:
                parts[start] = f"lr({parts[start]})"
        return "".join(parts)  # Typst would keep a space beside text.

    def _scripted(self, body: str, node: Node) -> str:
        scripts = [f"{at}: {self._row(r)}" for at, r in (("b", node.sub), ("t", node.sup)) if r]
        body = f"limits({body})" if is_stacked(node) or node.label == UNDERBRACE else body
        return f"attach({body}, {', '.join(scripts)})" if scripts else body

    def _body(self, node: Node, upright: bool) -> str:
        label = node.label
        if label == FRACTION:
            body = f"frac({self._row(node.above)}, {self._row(node.below)})"
        elif node.above:
            body = f"root({self._row(node.above)}, {self._row(node.inside)})"
        elif label == ROOT or label in ACCENTS:
            short = label == r"\overline" and len(node.inside) == 1 and self._rng.random() < 0.7
            name = "macron" if short else ACCENT_NAMES.get(label, "sqrt")
            body = f"{name}({self._row(node.inside)})"
        elif node.inside:  # Print's boxes and long divisions are left to the handwritten ones.
            return self._row(node.inside)
        else:
            body = self._glyph(label, upright)
        return f"own(#{node.symbol + 1}, {body})" + (self._cells(node) if node.cells else "")

    def _cells(self, node: Node) -> str:
        cells, bars = without_bars(node.cells)
        options = ["delim: #none", f"column-gap: #{self._rng.uniform(0.6, 1.3):.1f}em"]
        options += ["align: #left"] * (node.label == r"\{")
        for bar in bars[:1]:
            stroke = f"0.45pt + hue({node.cells[0][bar][0].symbol + 1})"
            options.append(f"augment: #(vline: {bar}, stroke: {stroke})")
        rows = "; ".join(", ".join(map(self._row, row)) for row in cells)
        return f"mat({', '.join(options)}, {rows})"

    def _glyph(self, label: str, upright: bool) -> str:
        style, letter = self._style, BOLD.get(label, label)
        bold = style.heavy or label in BOLD
        upright |= style.upright or label.startswith(UPRIGHT) or label.isdigit()
        upright |= letter in GREEK and letter[1].isupper() and self._rng.random() < 0.9
        character = _CHARACTERS.get(letter, letter)

        def in_text_font(text: str, slanted: bool) -> str:
            slant, weight = "italic" if slanted else "normal", 700 if bold else 400
            face = f'#"{style.text_font}", #"{slant}", #{weight}'
            quoted = "#" + json.dumps(text, ensure_ascii=False)
            return f"face({face}, {quoted})" if style.text_font else quoted

        if is_words(label):
            return f"med {in_text_font(words_of(label), self._rng.random() < 0.1)} med"
        if label in FUNCTION_NAMES:
            name = (
                in_text_font(label[1:], False) if self._rng.random() < 0.88 else " ".join(label[1:])
            )
            return f"op({name}, limits: #{str(label in _UNDER).lower()})"
        if label in CIRCLED:
            return f'face(#"DejaVu Sans", #"normal", #400, #"{character}")'
        if label in CALLIGRAPHIC:
            return f"{self._rng.choice(('cal', 'cal', 'cal', 'scr'))}({label[-2]})"
        if letter in LATIN or letter in GREEK or letter.isdigit():
            if style.text_font and (letter not in GREEK or style.text_font != "Caladea"):
                return f'class("normal", {in_text_font(character, not upright)})'
            for name, wanted in (("upright", upright), ("bold", bold), ("sans", style.sans)):
                character = f"{name}({character})" if wanted else character
            return character if upright or not letter[1:2].isupper() else f"italic({character})"
        if label == r"\ldots" and self._rng.random() < 0.45:
            character = "\N{MIDLINE HORIZONTAL ELLIPSIS}"
        glyph = rf"\u{{{ord(character):x}}}"
        if label == "|" and self._rng.random() < 0.1:
            return f"{glyph} thin"
        return f"bold({glyph})" if style.heavy and label in (*OPERATORS, *RELATIONS) else glyph


def _function_letters(row: Row) -> dict[int, str]:
    """The places of letters that spell a function. The last of each has the function's name."""
    places = {node.symbol: index for index, node in enumerate(row)}
    found: dict[int, str] = {}
    for node in join_functions(tuple(replace(n, label=n.label.replace("\\", "?")) for n in row)):
        if node.label in FUNCTIONS:
            end = places[node.symbol]
            found |= dict.fromkeys(range(end - len(node.label) + 2, end), "") | {end: node.label}
    return found


def _with_bold(labels: list[str], style: _Style, rng: random.Random) -> list[str]:
    """Bold stands out only among regular letters, so print that is heavy all over has none."""
    if style.heavy:
        return [BOLD.get(label, label) for label in labels]
    command, share = rng.choice((UPRIGHT, SLANTED)), rng.choice((0, 0, 0, 0, 0, 0.4))
    chosen = {label for label in sorted(set(labels)) if rng.random() < share}
    return [bold_label(label, command) if label in chosen else label for label in labels]
