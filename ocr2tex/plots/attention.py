"""Where the decoder looked as it wrote each token."""

from __future__ import annotations

import numpy as np
from PIL import Image

from ocr2tex.errors import Ocr2TexError
from ocr2tex.plots.origin import Origin, in_pixels

ATTENTION_PANEL, MOST_TOKENS = (400, 110), 300
#: An even number, so that the two scales of reference system D stand side by side.
COLUMNS = 4


def draw_attention(origin: Origin) -> Image.Image:
    from PIL import ImageDraw, ImageFont

    if not origin.attention:
        raise Ocr2TexError('only writing that was read with mode="seq2seq" has attention to draw')
    picture = origin.load()
    steps, (width, height) = origin.attention[:MOST_TOKENS], ATTENTION_PANEL
    sheet = Image.new("RGB", (COLUMNS * width, -(-len(steps) // COLUMNS) * (height + 30)), "white")
    image = Image.fromarray(picture.pixels).convert("RGB")
    for index, step in enumerate(steps):
        boxes = in_pixels(step.boxes, picture)
        # A reference system's cells reach beyond the picture, where it was padded.
        low, high = boxes[:, :2].min(0).clip(0), np.minimum(boxes[:, 2:].max(0), image.size)
        scale = ((width - 12, height) / (high - low)).min()
        size = np.maximum((high - low) * scale, 1).astype(int).tolist()
        panel = image.crop((*low.tolist(), *high.tolist())).resize((size[0], size[1]))
        pen = ImageDraw.Draw(panel, "RGBA")
        for box, weight in zip((boxes - np.tile(low, 2)) * scale, step.weights, strict=True):
            pen.rectangle(box.tolist(), (255, 110, 0, round(150 * weight)))
        left, top = index % COLUMNS * width + 6, index // COLUMNS * (height + 30)
        ImageDraw.Draw(sheet).text((left, top + 4), step.token, "black", ImageFont.load_default(18))
        sheet.paste(panel, (left, top + 28))
    return sheet
