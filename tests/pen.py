"""Handwriting for fixtures and examples, from a stroke font drawn for this project.

Each glyph is a few control points on a 10 by 10 grid. No data set contributed to it, and no
network was trained on it.
"""

import io
import random

import numpy as np
import typst
from PIL import Image
from scipy.interpolate import make_interp_spline

from ocr2tex import InkOptions
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.proportions import Hand
from ocr2tex.training.synthesis.rendering import Camera, photograph, render
from ocr2tex.training.synthesis.typesetting import typeset

# Strokes are parted by ";". A stroke of two points is straight, and a longer one is a spline.
FONT = {
    "0": "3,0 .5,2.5 .3,7 3,10 5.7,7 5.6,2.5 3,0",
    "1": "0,2.6 2.6,0;2.6,0 2.4,10",
    "2": "0,2.2 2.8,0 5.4,2.4 3.4,6.4 0,10;0,10 3,9.8 6.4,10",
    "3": "0,1.2 2.8,0 5,2.2 2,4.7;2,4.7 5.5,6.8 3.2,10 0,8.9",
    "4": "3,0 0,6.6;0,6.6 6.8,6.5;4.9,3 4.8,10",
    "5": "5.8,0 1,.1;1,.1 .5,4.5;.5,4.5 3.4,3.9 5.8,6.8 3.2,10 0,9",
    "6": "4.6,0 1.3,3 .1,7 2.8,10 5.6,7.5 3.2,5 .3,7",
    "7": "0,.2 6,0;6,0 3.7,5 2,10;1.4,5.2 6,5",
    "8": "3,0 .6,2.2 3,4.8 5.7,7.6 3,10 .3,7.6 3,4.8 5.4,2.2 3,0",
    "9": "5.4,1.6 2.8,0 .1,2.6 2.6,5 5.4,2.4;5.4,1 5.3,6 4,9.5 .7,9.4",
    "a": "7.5,1.5 4,0 .2,5 2.6,9.8 6,7.5 7.6,2;7.7,.5 7.8,7 10,10",
    "b": ".5,0 .2,10;.3,6.4 3,4.6 5.3,7 3.2,9.9 .2,9.4",
    "c": "7.6,1.4 4.3,0 .2,5 3.6,10 8,8.4",
    "d": "4.8,5.6 2.4,4.8 0,7.6 2,10 4.9,8;5.2,0 5,7 5.5,10",
    "n": "0,0 .3,10;.3,4.5 4.2,.2 7.4,2.6 7.8,10",
    "x": "0,0 4.2,4.8 9,10;8.6,0 4.4,4.8 .2,10",
    "y": "0,0 1.4,2.8 3.3,5;6,0 3.4,5.4 .8,10",
    "A": "0,10 3.8,0;3.8,0 7.6,10;1.4,6.4 6.3,6.3",
    "+": "0,5 10,4.8;5,0 5.1,10",
    "-": "0,.2 5,0 10,.1",
    "=": "0,.1 10,0;.1,4.6 10,4.5",
    ".": "0,0 .8,.2 .6,1 0,.7",
    ",": "2.6,0 2.2,5 0,10",
    "(": "2.6,0 .5,2.8 .1,6 2.5,10",
    ")": "0,0 2.2,3 2.4,6.4 .1,10",
    "|": ".1,0 0,10",
    r"\{": "3,0 1.6,1 1.5,4 0,5;0,5 1.5,6 1.6,9 3,10",
    r"\times": "0,0 10,10;10,0 0,10",
    r"\div": "0,5 10,4.9;5,.4 5.3,.8;5,9.2 5.3,9.6",
    r"\pm": "0,3.6 8,3.5;4,0 4,7.2;0,10 8,9.9",
    r"\leq": "8,0 0,3.4;0,3.4 8,6.6;0,9 8,10",
    r"\pi": "0,.8 5,.2 11,0;3.4,.4 3,6 2,10;7.6,.2 7.6,7 9.4,10",
    r"\int": "4,.7 3,0 2.2,1.6 2,5 1.8,8.4 1,10 0,9.3",
    r"\sum": "8,0 0,0;0,0 4.6,5;4.6,5 0,10;0,10 8.4,9.9",
    r"\sqrt": "0,5.8 1.6,10;1.6,10 3.6,.1;3.6,.1 14,0",
    r"\rightarrow": "0,2 10,2;7.4,0 10,2;10,2 7.4,4",
}
# Letters of words stand on y = 10. Small ones reach up to 4, and tall ones to 0.
LETTERS = {
    "S": "5.6,1.2 3,0 .6,2.2 3,4.9 5.6,7.5 3,10 0,8.8",
    "T": "0,.2 7,0;3.5,.1 3.3,10",
    "a": "4.4,5 2.4,4 0,7 1.6,10 4.4,7.4;4.5,4.2 4.5,8 5.4,10",
    "c": "4.2,4.9 2.4,4 0,7 2,10 4.4,9.1",
    "d": "4.4,5.2 2.2,4.2 0,7.2 1.8,10 4.5,7.8;4.8,0 4.6,7 5.1,10",
    "e": ".2,7.1 4.4,6.5;4.4,6.5 2.5,4 0,7 2,10 4.5,9.1",
    "f": "4.4,.6 3,0 1.8,2.4 1.6,10;0,4.4 3.8,4.2",
    "h": ".3,0 .1,10;.2,6.8 2.4,4.1 4.2,5.6 4.4,10",
    "i": ".4,4.2 .3,10;.3,1.7 .6,2",
    "l": ".4,0 .1,7 .9,10",
    "n": "0,4 .2,10;.2,6.8 2.5,4.1 4.3,5.6 4.5,10",
    "o": "2.3,4 0,7 2.2,10 4.6,7 2.3,4",
    "q": "4.4,5 2.4,4 0,7 1.6,9.9 4.4,7.6;4.5,4.2 4.3,14",
    "r": "0,4 .2,10;.2,6.8 1.8,4.3 3.8,4.2",
    "s": "3.8,4.7 2,4 .4,5.4 2.1,6.9 3.8,8.5 2,10 0,9.3",
    "t": "1.5,1 1.3,8 2.2,10 3.6,9.5;0,4.2 3.5,4.1",
    "u": "0,4 .2,8.4 1.9,10 4.2,7.4;4.3,4 4.3,8 5,10",
    "v": "0,4 2.2,10;2.2,10 4.6,4",
    "w": "0,4 1.6,10;1.6,10 3.3,5.4;3.3,5.4 5,10;5,10 6.8,4",
}
NEAT = Hand(0.68, 1.0, 0.3, 0.25, 0.7, 1.4, 0.6, -0.15, 0.55, 0.9, 0.35, 0.02)


def _stroke(text):
    points = np.array([point.split(",") for point in text.split()], np.float32)
    steps = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    curve = make_interp_spline(steps, points, k=min(3, len(points) - 1))
    return curve(np.linspace(0, steps[-1], 24)).astype(np.float32)


GLYPHS = [PenFormula([s], [(-1, 0)], [list(map(_stroke, t.split(";")))]) for s, t in FONT.items()]
BANK = GlyphBank({"font": GLYPHS})


def write(latex, seed=1):
    return typeset(read_latex(latex), BANK, random.Random(seed), NEAT)


def strokes(latex, scale=50):
    return [(stroke * scale).tolist() for glyph in write(latex).glyphs for stroke in glyph]


def drawing(latex, **options):
    """Black on white."""
    return 255 - render(write(latex), **{"unit": 40, "margin": 1} | options).image


def photo(latex, *, unit=48, pen=3, margin=1.5, skew=0, **camera):
    ink = render(write(latex), unit=unit, pen=pen, margin=margin, skew=skew).image
    return photograph(ink, unit, Camera(**camera), np.random.default_rng(0), skew)


def _words(text, rng):
    x = 0
    for letter in text:
        if letter != " ":
            shape = [_stroke(s) * rng.uniform(0.097, 0.103) for s in LETTERS[letter].split(";")]
            yield [stroke + np.float32([x, rng.gauss(-1, 0.015)]) for stroke in shape]
        x += 0.55 if letter == " " else np.concatenate(shape)[:, 0].max() + 0.16


def notes(lines, unit=48, **camera):
    """A photo of a page. Each line is (indent, drop, text), with mathematics between dollars."""
    glyphs, rng, y = [], random.Random(0), 0
    for x, drop, text in lines:
        y += drop
        for number, part in enumerate(text.split("$")):
            if part.strip():
                found = write(part).glyphs if number % 2 else list(_words(part.strip(), rng))
                first = np.concatenate(found[0])
                corner = np.float32([x - first[:, 0].min(), y - first[:, 1].max()])
                glyphs += [[stroke + corner for stroke in glyph] for glyph in found]
                x = max(stroke[:, 0].max() for g in glyphs[-len(found) :] for stroke in g) + 0.8
    sheet = PenFormula(["x"] * len(glyphs), [(-1, 0)] * len(glyphs), glyphs)
    ink = render(sheet, unit=unit, pen=unit // 12, margin=1.2, skew=-1).image
    return photograph(ink, unit, Camera(**camera), np.random.default_rng(0), -1)


def page(lines, gap=30):
    """Each of ``lines`` under the one before."""
    parts = [drawing(line, margin=0) for line in lines]
    width = max(part.shape[1] for part in parts)
    padding = [((gap // 2,) * 2, (30, 30 + width - part.shape[1])) for part in parts]
    return np.vstack(
        [np.pad(a, p, constant_values=255) for a, p in zip(parts, padding, strict=True)]
    )


def encoded(image, kind="PNG", **options):
    image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def inkml(latex, label=None):
    traces = (
        "<trace>" + ", ".join(f"{x:.1f} {y:.1f}" for x, y in s) + "</trace>" for s in strokes(latex)
    )
    note = f'<annotation type="truth">${label or latex}$</annotation>'
    return f'<ink xmlns="http://www.w3.org/2003/InkML">\n{note}\n{"".join(traces)}\n</ink>\n'


def printed(markup, ppi=150):
    """Typst markup in the fonts that Typst brings, black on white."""
    source = f"#set page(width: auto, height: auto, margin: 12pt)\n{markup}"
    png = typst.compile(source.encode(), format="png", ppi=ppi, ignore_system_fonts=True)
    return np.array(Image.open(io.BytesIO(png)).convert("L"))


def placed(shape, *parts):
    """A white sheet with each (image, left, top) on it."""
    sheet = np.full(shape, 255, np.uint8)
    for image, left, top in parts:
        sheet[top : top + len(image), left : left + image.shape[1]] &= image
    return sheet


def ink_of(image):
    return find_inks(image, Finder(), InkOptions())[0]


def pdf(markup, width="12cm", height="auto", margin="1cm"):
    """A PDF with its own text, set by Typst."""
    page = f"#set page(width: {width}, height: {height}, margin: {margin})\n"
    source = f'{page}#set text(font: "New Computer Modern")\n{markup}'
    return typst.compile(source.encode(), ignore_system_fonts=True)
