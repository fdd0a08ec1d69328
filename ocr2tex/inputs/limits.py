"""The largest inputs that are read. They bound time and memory."""

MAX_BYTES = 256 * 2**20
#: Above a 64-megapixel phone photo, and below the size at which Pillow prints warnings.
MAX_PIXELS = 80_000_000
MAX_SIDE = 65_535
#: Separate marks on one page. A dense printed A4 page has about 6,500.
MAX_MARKS = 15_000
MAX_STROKES = 10_000
MAX_INKML_BYTES = 16 * 2**20
MAX_PEN_POINTS = 1_000_000
