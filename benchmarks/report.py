"""Writes the results as HTML and as Markdown. File names and LaTeX stay text in both."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

from benchmarks.bench import Table
from benchmarks.charts import chart_url
from ocr2tex.evaluation.tables import cells, markdown_table
from ocr2tex.markup.plain_text import markdown_text

TITLE = "ocr2tex benchmarks"
#: In the docs, the figures are what follows this line.
MARKER = "<!-- Written by python -m benchmarks --docs, from results.json. -->"
_STYLE = """
body { max-width: 1100px; margin: 2em auto; padding: 0 1em; color: #1d2433 }
body { font: 15px/1.5 system-ui, sans-serif }
h2 { margin: 1.8em 0 0.2em }
p { color: #555d6e; margin-top: 0 }
img { max-width: 100% }
nav a { margin-right: 1em; white-space: nowrap }
div { overflow-x: auto }
summary { cursor: pointer }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.3em 0.7em; text-align: left; border-bottom: 1px solid #dde }
th { background: #f2f4f9 }
td img { max-width: 300px }
tr:has(img) td { overflow-wrap: anywhere; min-width: 4em }
"""


def summary(results: dict[str, Any]) -> str:
    quick = (
        "A quick run, on a few images of each set: too few to quote. " if results["quick"] else ""
    )
    return f"{quick}Measured on: {results['machine']}."


def markdown(results: dict[str, Any], *, brief: bool = False) -> str:
    parts = [markdown_text(summary(results))]
    for table in results["tables"]:
        # A chart's hundreds of points are of no use as text.
        if table["rows"] and not (table.get("long") and (brief or len(table["rows"]) > 60)):
            parts += [
                f"## {table['title']}",
                markdown_text(table["method"]),
                markdown_table(table["rows"]),
            ]
    return "\n\n".join(parts) + "\n"


def html(results: dict[str, Any], picture: Callable[[str], str | None]) -> str:
    """``picture`` gives the data URL for a file that a table names."""
    tables = list(enumerate(results["tables"]))
    links = " ".join(f'<a href="#t{n}">{escape(table["title"])}</a>' for n, table in tables)
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{TITLE}</title><style>{_STYLE}</style><h1>{TITLE}</h1>"
        f"<p>{escape(summary(results))}</p><nav>{links}</nav>\n"
        + "\n".join(_section(n, table, picture) for n, table in tables)
    )


def _section(number: int, table: Table, picture: Callable[[str], str | None]) -> str:
    heading, *rows = cells(table["rows"])
    body = "<tr>" + "".join(f"<th>{escape(cell)}</th>" for cell in heading) + "</tr>"
    for data, row in zip(table["rows"], rows, strict=True):
        url = picture(data[table["pictures"]]) if "pictures" in table else None
        shown = f'<td><img src="{url}" alt="The image, as it was read"></td>' if url else ""
        body += "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + shown + "</tr>"
    body, title = f"<div><table>{body}</table></div>", escape(table["title"])
    if "chart" in table or len(rows) > 40:
        body = f"<details><summary>The figures</summary>{body}</details>"
    chart = f'<img src="{chart_url(table)}" alt="{title}">' if "chart" in table and rows else ""
    return f'<h2 id="t{number}">{title}</h2><p>{escape(table["method"])}</p>{chart}{body}'
