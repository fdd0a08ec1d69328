"""Draws a table's chart."""

from __future__ import annotations

import base64
import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmarks.bench import Table


def chart_url(table: Table) -> str:
    """The chart as a PNG data URL."""
    chart, rows = table["chart"], table["rows"]
    with matplotlib.rc_context(
        {"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}
    ):
        if "matrix" in chart:
            figure = Figure((10, 10), layout="constrained")
            _matrix(figure.subplots(), rows, chart["matrix"])
        else:
            figure = Figure((5.5 * len(chart["y"]) + 2, 3.6), layout="constrained")
            for axes, y in zip(
                figure.subplots(1, len(chart["y"]), squeeze=False)[0], chart["y"], strict=True
            ):
                (_bars if chart.get("bars") else _lines)(axes, rows, chart, y)
        figure.savefig(file := io.BytesIO(), format="png", dpi=100)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def _bars(axes: Any, rows: list[dict[str, Any]], chart: dict[str, Any], y: str) -> None:
    axes.barh([row[chart["x"]] for row in rows], [row[y] for row in rows])
    axes.invert_yaxis()
    axes.set_xlabel(y.replace("_", " "))


def _lines(axes: Any, rows: list[dict[str, Any]], chart: dict[str, Any], y: str) -> None:
    for name in dict.fromkeys(row[chart["by"]] for row in rows):
        own = [row for row in rows if row[chart["by"]] == name]
        axes.plot([row[chart["x"]] for row in own], [row[y] for row in own], ".-", label=name)
    if chart.get("diagonal"):
        axes.plot((0, 1), (0, 1), ":", color="grey")
    if chart.get("log"):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel=chart["x"].replace("_", " "), ylabel=y.replace("_", " "))
    axes.grid(alpha=0.3)
    if y == chart["y"][-1]:
        axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _matrix(axes: Any, rows: list[dict[str, Any]], names: list[str]) -> None:
    counts = np.zeros((len(names),) * 2)
    for row in rows:
        counts[names.index(row["truth"]), names.index(row["answer"])] = row["count"]
    axes.imshow(np.sqrt(counts / counts.sum(1, keepdims=True).clip(1)), cmap="Blues")
    axes.set_xticks(range(len(names)), names, rotation=90, fontsize=7)
    axes.set_yticks(range(len(names)), names, fontsize=7)
    axes.set(xlabel="answer", ylabel="truth")
