"""Draws the bundled example and the pictures in the docs: ``python -m docs.make_pictures``.

The handwriting is the stroke font in tests/pen.py, and the photos are simulated.
"""

from pathlib import Path

from PIL import Image

from ocr2tex import recognize
from ocr2tex.cli.read import EXAMPLE
from tests import pen

QUADRATIC = r"x = \frac{-b \pm \sqrt{b^{2} - 4ac}}{2a}"
NOTES = [
    (0, 0, "Solve the equation $x^{2} - 4x + 3 = 0$"),
    (3, 4.2, r"$x = \frac{4 \pm \sqrt{4}}{2}$"),
    (0, 4, "The solutions are $x = 1$ and $x = 3$"),
]

if __name__ == "__main__":
    photo = pen.photo(QUADRATIC, unit=60, pen=4, margin=0.9, skew=-2, paper="ruled", shadow=0.2)
    Image.fromarray(photo).save(EXAMPLE, quality=85)
    folder = Path(__file__).parent
    recognize(EXAMPLE).draw(stages=True).save(folder / "stages.jpg", quality=75)
    Image.fromarray(pen.notes(NOTES, paper="ruled", shadow=0.12)).save(folder / "notes.jpg")
    recognize(folder / "notes.jpg").draw().save(folder / "example.jpg", quality=85)
