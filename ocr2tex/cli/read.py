"""``ocr2tex IMAGE...``: print the LaTeX of what is written in them."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

import click

from ocr2tex import __version__
from ocr2tex.batch import Settings
from ocr2tex.cli.clipboard import copy_command, from_clipboard, to_clipboard
from ocr2tex.cli.inputs import Input, expand
from ocr2tex.cli.journal import Journal
from ocr2tex.cli.main import FAILED
from ocr2tex.cli.options import PATH, recognition_options
from ocr2tex.cli.output import FORMATS, SUFFIXES, output_to
from ocr2tex.cli.pages import PageRanges, pages_of
from ocr2tex.cli.records import Record, Task, is_picture_file
from ocr2tex.cli.report import report
from ocr2tex.cli.work import ending_on_sigterm, read_pages, with_progress
from ocr2tex.document.writing import saver_beside
from ocr2tex.errors import import_extra
from ocr2tex.markup.plain_text import one_line

EXAMPLE = Path(__file__).parent.parent / "examples" / "quadratic.jpg"


@click.command(no_args_is_help=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("images", nargs=-1)
@click.option("--example", is_flag=True, help="Read the bundled example.")
@click.option("--clipboard", is_flag=True, help="Read the image on the clipboard.")
@click.option("--copy", is_flag=True, help="Also put the answer on the clipboard.")
@click.option("--camera", type=click.IntRange(0), metavar="N", help="Watch camera N, from 0.")
@click.option(
    "--format",
    "-f",
    "kind",
    type=click.Choice(FORMATS),
    help="Default: by --output's suffix, or latex.",
)
@click.option("--output", "-o", type=PATH, help="Write to this file. An interrupted batch resumes.")
@click.option("--pages", type=PageRanges(), help="Of each file, only these, such as 3-7 or 2,5.")
@click.option("--solve", is_flag=True, help="Also work out what was read.")
@click.option("--draw", type=PATH, help="Save boxes and labels to this PNG file or folder.")
@click.option("--stages", type=PATH, help="The same, with each stage of segmentation.")
@click.option("--attention", type=PATH, help="The same, for the decoder's attention.")
@click.option("--preview", type=PATH, help="The same, for the typeset formula.")
@click.option("--jobs", "-j", type=click.IntRange(1), help="Worker processes. Default: one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@recognition_options
@click.version_option(__version__, message="ocr2tex %(version)s")
def read(
    images: tuple[str, ...],
    example: bool,
    clipboard: bool,
    copy: bool,
    camera: int | None,
    kind: str | None,
    output: Path | None,
    pages: tuple[range, ...] | None,
    solve: bool,
    jobs: int | None,
    scheduler: str | None,
    settings: Settings,
    **pictures: Path | None,
) -> int:
    """Print the LaTeX of handwritten or printed mathematics. For notes, use -o FILE.md.

    IMAGES are image, PDF, InkML or video files, folders, patterns such as "scans/*.jpg", or - for
    standard input.

    \b
    Other commands, each with its own --help:
      ocr2tex serve      a web page and an HTTP API
      ocr2tex evaluate   score on a labelled folder
      ocr2tex finetune   adapt the models to your hand
      ocr2tex train      rebuild the models

    Exit codes: 0 all read; 1 some input failed; 2 wrong usage; 3 read but not solved; 130
    interrupted; 143 terminated.
    """
    inputs = expand([*images, *[str(EXAMPLE)] * example]) + (from_clipboard() if clipboard else [])
    if bool(inputs) == (camera is not None) or (camera is not None and output):
        raise click.UsageError(
            "Give either images or --camera, which prints and takes no --output."
        )
    task = Task(settings, solve, tuple((name, path) for name, path in pictures.items() if path))
    _check(task, inputs, output)
    if copy:
        copy_command()
    kind = kind or SUFFIXES.get(output.suffix.lower() if output else "", "latex")
    named, codes, copied = len(inputs) > 1, {0}, list[Record]()

    def noted(records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            yield record
            codes.add(report(record))
            if copy and record.get("latex"):  # Finding nothing leaves the clipboard alone.
                copied.append(record)
            if copied and camera is not None:
                _copy([copied.pop()], kind, named=False)

    with ending_on_sigterm(), ExitStack() as stack:
        executor = None
        if scheduler:
            dask = import_extra("distributed", "dask", "--scheduler")
            client = stack.enter_context(dask.Client(scheduler, timeout=10))
            executor = client.get_executor(pure=False)
            jobs = jobs or sum(client.nthreads().values())
        work = partial(read_pages, task, jobs=jobs, executor=executor)
        chosen = pages_of(inputs, pages, remote=bool(scheduler))
        if output:
            journal = stack.enter_context(closing(Journal(output, task)))
            done = stack.enter_context(closing(work(journal.unfinished(chosen))))
            for page, records in with_progress(done):
                journal.add(page, list(records))
            codes.add(_save(noted(journal.records()), output, kind, named=named))
        else:
            done = stack.enter_context(closing(work(chosen)))
            # On a terminal the results themselves show the progress.
            shown = done if sys.stdout.isatty() else with_progress(done)
            found = (record for _, records in shown for record in records)
            with closing(output_to(sys.stdout, kind, named=named)) as writer:
                for record in noted(found if camera is None else task.watch(camera)):
                    writer.write(record)
    if output:
        journal.path.unlink()
    if copied:
        _copy(copied, kind, named=named)
    return FAILED if FAILED in codes else max(codes)


def _save(records: Iterable[Record], output: Path, kind: str, *, named: bool) -> int:
    """Write all of the file or none of it. Returns the exit code that this calls for."""
    unfinished, any_read = output.with_name(output.name + ".partial"), False
    encoding = "utf-8-sig" if kind == "csv" else "utf-8"  # Excel needs the mark.
    is_typst, save = output.suffix.lower() == ".typ", saver_beside(output)
    with (
        unfinished.open("w", encoding=encoding, errors="backslashreplace") as stream,
        closing(output_to(stream, kind, named=named, typst_file=is_typst, save=save)) as out,
    ):
        for record in records:
            out.write(record)
            any_read = any_read or bool(record.get("lines") or record.get("sheet"))
    if output.exists() and not any_read:
        unfinished.unlink()
        click.echo(f"ocr2tex: {one_line(str(output))}: left as it was: nothing was read", err=True)
        return FAILED
    unfinished.replace(output)
    return 0


def _copy(records: Sequence[Record], kind: str, *, named: bool) -> None:
    with closing(output_to(text := io.StringIO(), kind, named=named)) as writer:
        for record in records:
            writer.write(record)
    to_clipboard(text.getvalue().rstrip("\n"))


def _check(task: Task, inputs: Sequence[Input], output: Path | None) -> None:
    """Refuse at once what would fail for every input, or destroy one."""
    task.settings.recognizer()
    targets = dict(task.pictures)
    if "attention" in targets and task.settings.mode == "layout":
        raise click.UsageError("--attention needs --mode seq2seq.")
    if len(inputs) > 1 and any(map(is_picture_file, targets.values())):
        raise click.UsageError("Pictures of several inputs need a folder, not a file name.")
    if task.solve:
        import_extra("sympy", "solve", "--solve")
    if "preview" in targets:
        import_extra("typst", "preview", "--preview")
    if output and output.exists() and not output.is_file():
        raise click.UsageError(f"--output {output} is not a regular file.")
    for target in filter(None, (output, *targets.values())):
        if target.is_file() and any(
            os.path.isfile(i.name) and target.samefile(i.name) for i in inputs
        ):
            raise click.UsageError(f"{target} is an input, and would be overwritten.")
