"""The largest inputs that are read. They bound time and memory."""

MAX_BYTES = 256 * 2**20
#: Above a 64-megapixel phone photo, and below the size at which Pillow prints warnings.
MAX_PIXELS = 80_000_000
MAX_SIDE = 65_535
#: Separate marks in one band of a page. A dense printed A4 page has about 6,500.
MAX_MARKS = 15_000
#: Of those, the marks that are no words. A page of 1,000 symbols has about 1,400.
MAX_MATH_MARKS = 5_000
MAX_STROKES = 10_000
MAX_INKML_BYTES = 16 * 2**20
MAX_PEN_POINTS = 1_000_000
