"""The strokes of an InkML document, each read in its own context: format, scale and brush."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.inkml import element_id
from ocr2tex.inputs.trace_text import trace_points

_IN_MILLIMETRES = {"m": 1000, "cm": 10, "mm": 1, "himetric": 0.01, "in": 25.4, "pt": 25.4 / 72}
#: Contexts and brushes can refer to others. A longer chain than this is a loop.
MOST_REFERENCES = 20
#: Out of 255: a brush that is more transparent than this is a highlighter.
SEE_THROUGH = 100


@dataclass(frozen=True)
class _Context:
    """``channels`` are the places of X and Y in a point. ``steps`` is one count of each, with its
    direction, and ``measured`` whether that is in millimetres. ``to_canvas`` is 2x3."""

    channels: tuple[int, int] = (0, 1)
    steps: tuple[float, float] = (1, 1)
    measured: bool = False
    to_canvas: np.ndarray = field(default_factory=lambda: np.eye(2, 3))
    writes: bool = True


def read_traces(root: Element) -> list[tuple[str, np.ndarray]]:
    """Each visible trace's id and its (n, 2) points, with y downwards.

    Coordinates are in the counts of the first trace.
    """
    document, traces, unit = _Document(root), list[tuple[str, np.ndarray]](), None
    for number, (trace, context) in enumerate(document.visible_traces(), 1):
        text = (trace.text or "").strip().rstrip(",")
        if not text or trace.get("type") == "penUp" or not context.writes:
            continue
        try:
            points = trace_points(text, *context.channels)
        except (ValueError, IndexError, OverflowError) as error:
            raise Ocr2TexError(f"trace {number} is not a list of x y points") from error
        unit = unit or (abs(context.steps[0]) if context.measured else None)
        steps = np.divide(context.steps, unit if unit and context.measured else 1)
        with np.errstate(all="ignore"):  # What is not finite is refused when it is drawn.
            points = points * steps @ context.to_canvas[:, :2].T + context.to_canvas[:, 2]
        traces += [(element_id(trace), points)] * bool(len(points))
    return traces


class _Document:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._named = {name: element for element in root.iter() if (name := element_id(element))}
        self._contexts: dict[Element, _Context] = {}
        self._brushes: dict[Element, bool] = {}

    def visible_traces(self) -> list[tuple[Element, _Context]]:
        """A definition is drawn only where a view shows it, and no trace is drawn twice."""
        defined = {e for part in self._root.iter("definitions") for e in part.iter()}
        formats = list(self._root.iter("traceFormat"))
        # Writers that have one format often define it and never refer to it.
        current = _formatted(_Context(), formats[0]) if len(formats) == 1 else _Context()
        found: list[tuple[Element, _Context]] = []
        for child in self._root:
            if child.tag == "context":
                current = self._context(child, current)
            elif child.tag == "traceFormat":
                current = _formatted(current, child)
            waiting = [(child, current)]
            while waiting:
                element, context = waiting.pop()
                if element.tag not in ("trace", "traceGroup", "traceView"):
                    continue
                if (own := self._referred(element, "context")) is not None:
                    context = self._defined_context(own)
                if (brush := self._referred(element, "brush")) is not None:
                    context = replace(context, writes=self._writes(brush))
                if element.tag == "trace":
                    found.append((element, context))
                elif (shown := self._referred(element, "traceData")) in defined:
                    assert shown is not None
                    defined -= set(shown.iter())
                    waiting.append((shown, context))
                else:
                    waiting += [(inner, context) for inner in reversed(element)]
        return found

    def _referred(self, element: Element, kind: str) -> Element | None:
        return self._named.get(element.get(f"{kind}Ref", "").lstrip("#"))

    def _part(self, element: Element, kind: str) -> Element | None:
        own = element.find(kind)
        return self._referred(element, kind) if own is None else own

    def _defined_context(self, element: Element, depth: int = 0) -> _Context:
        if depth > MOST_REFERENCES:
            raise Ocr2TexError("its contexts refer to each other in a loop")
        if element not in self._contexts:
            self._contexts[element] = self._context(element, _Context(), depth)
        return self._contexts[element]

    def _context(self, element: Element, context: _Context, depth: int = 0) -> _Context:
        if (parent := self._referred(element, "context")) is not None:
            context = self._defined_context(parent, depth + 1)
        source = self._part(element, "inkSource")
        for holder in (source, element):
            if holder is not None and (form := self._part(holder, "traceFormat")) is not None:
                context = _formatted(context, form)
        if source is not None:
            context = _with_resolution(context, source)
        if (transform := self._part(element, "canvasTransform")) is not None:
            context = replace(context, to_canvas=_affine(transform, context.channels))
        if (brush := self._part(element, "brush")) is not None:
            context = replace(context, writes=self._writes(brush))
        return context

    def _writes(self, brush: Element) -> bool:
        """Whether it is a pen, and no highlighter."""
        if brush not in self._brushes:
            chain, properties = [brush], dict[str | None, str]()
            while (
                len(chain) < MOST_REFERENCES
                and (base := self._referred(chain[-1], "brush")) is not None
            ):
                chain.append(base)
            for link in reversed(chain):
                properties |= {
                    p.get("name"): p.get("value", "") for p in link.iter("brushProperty")
                }
            faint = _positive(properties.get("transparency")) > SEE_THROUGH
            self._brushes[brush] = not faint and properties.get("rasterOp") not in (
                "maskPen",
                "noOperation",
            )
        return self._brushes[brush]


def _formatted(context: _Context, form: Element) -> _Context:
    channels = list(form.iter("channel"))
    names = [channel.get("name") for channel in channels]
    if not {"X", "Y"} <= set(names):
        return context
    places = names.index("X"), names.index("Y")
    x, y = (-1 if channels[place].get("orientation") == "-ve" else 1 for place in places)
    return replace(context, channels=places, steps=(x, y), measured=False)


def _with_resolution(context: _Context, source: Element) -> _Context:
    sizes = {}
    for setting in source.iter("channelProperty"):
        length = _IN_MILLIMETRES.get(setting.get("units", "").removeprefix("1/"))
        if (
            setting.get("name") == "resolution"
            and length
            and (count := _positive(setting.get("value")))
        ):
            sizes[setting.get("channel")] = length / count
    if not {"X", "Y"} <= sizes.keys():
        return context
    x, y = np.copysign((sizes["X"], sizes["Y"]), context.steps).tolist()
    return replace(context, steps=(x, y), measured=True)


def _affine(transform: Element, channels: tuple[int, int]) -> np.ndarray:
    """The first mapping goes to the canvas: a row for each of its channels, and the offset last."""
    mapping = transform.find("mapping")
    if mapping is None or mapping.get("type", "unknown") in ("identity", "unknown"):
        return np.eye(2, 3)
    try:
        rows = [row.split() for row in (mapping.findtext("affine") or "").split(",") if row.strip()]
        return np.array(rows, float)[[0, 1]][:, [*channels, -1]]
    except (ValueError, IndexError) as error:
        raise Ocr2TexError("its canvas transform is not an affine matrix") from error


def _positive(text: str | None) -> float:
    try:
        return value if 1e-9 < (value := float(text or "")) < 1e9 else 0
    except ValueError:
        return 0
