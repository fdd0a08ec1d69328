"""Draws the bundled example and the pictures in the docs: ``python -m docs.make_pictures``.

The handwriting is the stroke font in tests/pen.py, and the photo is simulated.
"""

from pathlib import Path

from PIL import Image

from ocr2tex import recognize
from ocr2tex.cli.read import EXAMPLE
from tests import pen

QUADRATIC = r"x = \frac{-b \pm \sqrt{b^{2} - 4ac}}{2a}"

if __name__ == "__main__":
    photo = pen.photo(QUADRATIC, unit=60, pen=4, margin=0.9, skew=-2, paper="ruled", shadow=0.2)
    Image.fromarray(photo).save(EXAMPLE, quality=85)
    result, folder = recognize(EXAMPLE), Path(__file__).parent
    result.draw().save(folder / "example.jpg", quality=85)
    result.draw(stages=True).save(folder / "stages.jpg", quality=75)
