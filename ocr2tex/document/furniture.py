"""Drops running heads, running feet and page numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ocr2tex.document.stretches import Stretch

#: They lie within this share of the page's height from its edge.
MARGIN = 0.18
#: In ems: how far from the text a head stands, and a number that might be a result.
HEAD_APART, NUMBER_APART = 0.8, 1.4
#: A head in parts has a space of this share of its width between them, and is no larger than this.
SPREAD, LARGEST = 0.25, 1.35
_NUMBER = re.compile(
    r"[-\u2013\u2014 ]*(?:(?:page|seite|p[aá]gina|p\.) ?)?(?:\d{1,4}|[ivx]{1,5})"
    r"(?: ?(?:/|of|von|de) ?\d{1,4})?[-\u2013\u2014 ]*",
    re.IGNORECASE,
)


def without_furniture(
    lines: Sequence[Stretch], height: int, em: float, seen: set[str]
) -> list[Stretch]:
    """``seen`` has what stood at the edges of earlier pages, and is added to."""
    kept = list(lines)
    for side in (1, -1):
        if sum(bool(line.words) for line in kept) < 2:
            break
        # Depths from the edge in question.
        spans = [sorted(side * y + height * (side < 0) for y in line.box[1::2]) for line in kept]
        reach = min(spans)[1]
        band = [line for line, span in zip(kept, spans, strict=True) if span[0] < reach]
        end = max(span[1] for span in spans if span[0] < reach)
        apart = (min((span[0] for span in spans if span[0] >= reach), default=end) - end) / em
        if end < MARGIN * height and apart > HEAD_APART and _is_furniture(band, apart, em, seen):
            kept = [line for line in kept if not any(line is other for other in band)]
    return kept


def _is_furniture(band: Sequence[Stretch], apart: float, em: float, seen: set[str]) -> bool:
    text = " ".join(line.text for line in band)
    if _NUMBER.fullmatch(text):
        return apart > NUMBER_APART or band[0].typed
    if not any(line.words for line in band) or max(line.em for line in band) > LARGEST * em:
        return False
    width = max(line.box.right for line in band) - min(line.box.left for line in band)
    parts = sum(len(line.pieces(SPREAD * width)) for line in band)
    # "Exercise 3" and "Exercise 4" are no repeated head, so only a number apart may differ.
    wording = re.sub(r"\d+", "", text).strip() if parts > 1 else text
    repeated = wording in seen
    seen.add(wording)
    spread = parts > 1 and width > 12 * em and not re.search("[=_]", text)
    return repeated or (spread and any(map(str.isdigit, text)))
