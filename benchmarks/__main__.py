"""``python -m benchmarks``: run the benchmarks and write the report."""

from __future__ import annotations

import inspect
import json
import platform
import re
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import click
import cv2

from benchmarks import report
from benchmarks.bench import Bench, Table, table
from benchmarks.errors import thumbnail
from benchmarks.references import KEPT_D
from benchmarks.sections import SECTIONS, load, missing
from ocr2tex import Ocr2TexError
from ocr2tex.batch import available_cores
from ocr2tex.cli.options import PATH
from symbol_cnn.networks.environment import quiet_tensorflow

FORMAT_VERSION = 1
WITH_PRESETS = ("accuracy", "system_d", "presets", "classifier_a", "by_length", "latency")


@click.command()
@click.option(
    "--data", type=click.Path(True, False, path_type=Path), required=True, help="The data folder."
)
@click.option("--out", type=PATH, required=True, help="Where the report and its cache go.")
@click.option("--quick", is_flag=True, help="A few images of each set.")
@click.option("--models", type=PATH, help="Holds preset-a, preset-b... Default: OUT/models.")
@click.option(
    "--only", type=click.Choice(list(SECTIONS)), multiple=True, help="Just these sections."
)
@click.option("--jobs", type=click.IntRange(1), default=1, help="Processes for the accuracy runs.")
@click.option(
    "--katex", type=PATH, envvar="OCR2TEX_KATEX", help="The folder of the katex npm package."
)
@click.option("--release", type=PATH, help="A checkout of an earlier release, to time beside.")
@click.option("--docs", type=PATH, help="A page whose figures to replace.")
def main(only: tuple[str, ...], docs: Path | None, models: Path | None, **options: Any) -> None:
    """Write report.html, report.md and results.json. Give the command again to resume."""
    quiet_tensorflow()
    cv2.setNumThreads(1)
    bench = Bench(models=(models or options["out"] / "models").absolute(), **options)
    chosen, tables = [name for name in SECTIONS if name in only or not only], []
    skipped = []
    for number, name in enumerate(chosen, 1):
        click.echo(f"[{number}/{len(chosen)}] {name}", err=True)
        if needs := missing(name):
            skipped.append({"section": name, "install": needs})
            continue
        code = Path(inspect.getfile(load(name))).read_text(encoding="utf-8")
        key = f"{name} {bool(bench.katex) and name == 'validity'} {bench.release} {code}"
        work = partial(_run, name, bench)
        try:
            tables += bench.cached(
                key, work, [bench.models, *KEPT_D] if name in WITH_PRESETS else []
            )
        except Ocr2TexError as error:
            raise click.ClickException(str(error)) from error
    if skipped:
        tables.append(table("Skipped", "These sections need more than is installed.", skipped))
        click.echo("\n".join(f"skipped {s['section']}: {s['install']}" for s in skipped), err=True)
    results = {
        "format_version": FORMAT_VERSION,
        "quick": bench.quick,
        "machine": _machine(),
        "tables": tables,
    }
    files = {
        bench.out / "results.json": json.dumps(results, indent=1),
        bench.out / "report.md": f"# {report.TITLE}\n\n{report.markdown(results)}",
        bench.out / "report.html": report.html(results, partial(thumbnail, bench)),
    }
    if docs:
        prose = docs.read_text(encoding="utf-8").split(report.MARKER)[0]
        files[docs] = f"{prose}{report.MARKER}\n\n{report.markdown(results, brief=True)}"
        # The worst errors quote the data's labels, which are not ours to publish.
        figures = results | {"tables": [table for table in tables if "pictures" not in table]}
        files[docs.with_name("results.json")] = json.dumps(figures) + "\n"
    for path, text in files.items():
        path.write_text(text, encoding="utf-8")
        click.echo(path)


def _run(name: str, bench: Bench) -> list[Table]:
    return list(load(name)(bench))


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.processor()
    versions = f"Python {platform.python_version()}, onnxruntime {version('onnxruntime')}"
    return f"{processor}, {available_cores()} cores, {versions}"


if __name__ == "__main__":
    main()
