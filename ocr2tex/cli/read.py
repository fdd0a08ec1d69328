"""``ocr2tex IMAGE...``: print the LaTeX of what is written in them."""

from __future__ import annotations

import io
import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TextIO

import click

from ocr2tex import __version__
from ocr2tex.batch import Settings, in_order
from ocr2tex.cli.clipboard import copy_command, from_clipboard, to_clipboard
from ocr2tex.cli.inputs import Input, expand
from ocr2tex.cli.journal import Journal
from ocr2tex.cli.main import FAILED
from ocr2tex.cli.options import PATH, recognition_options
from ocr2tex.cli.output import FORMATS, SUFFIXES, Output
from ocr2tex.cli.records import Record, Task, failure, is_picture_file, title
from ocr2tex.errors import Ocr2TexError, import_extra
from ocr2tex.markup.plain_text import one_line

EXAMPLE = Path(__file__).parent.parent / "examples" / "quadratic.jpg"
UNSOLVED = 3
Done = Iterator[tuple[Input, Iterable[Record]]]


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
      ocr2tex finetune   adapt the seq2seq mode to your images
      ocr2tex train      rebuild the models

    Exit codes: 0 all read; 1 some input failed; 2 wrong usage; 3 read but not solved; 130
    interrupted.
    """
    inputs = expand([*images, *[str(EXAMPLE)] * example]) + (from_clipboard() if clipboard else [])
    if bool(inputs) == (camera is not None) or (camera is not None and output):
        raise click.UsageError(
            "Give either images or --camera, which prints and takes no --output."
        )
    wanted = tuple((name, path) for name, path in pictures.items() if path)
    task = Task(settings, solve, wanted, page_bar=len(inputs) == 1)
    _check(task, inputs, output)
    if copy:
        copy_command()
    kind = kind or SUFFIXES.get(output.suffix.lower() if output else "", "latex")
    codes = {0}
    stream: TextIO
    with ExitStack() as stack:
        executor = None
        if scheduler:
            client = stack.enter_context(
                import_extra("distributed", "dask", "--scheduler").Client(scheduler, timeout=10)
            )
            executor, jobs = (
                client.get_executor(pure=False),
                jobs or sum(client.nthreads().values()),
            )
        if output:
            journal = stack.enter_context(closing(Journal(output, task)))
            waiting = [item for item in inputs if not journal.has(item)]
            for item, records in _progress(
                _run(task, waiting, jobs, executor), len(waiting), len(inputs)
            ):
                journal.add(item, list(records))
            partial = output.with_name(output.name + ".partial")
            encoding = "utf-8-sig" if kind == "csv" else "utf-8"  # Excel needs the mark.
            stream = stack.enter_context(
                partial.open("w", encoding=encoding, errors="backslashreplace")
            )
            done: Done = ((item, journal.records(item)) for item in inputs)
        elif camera is not None:
            stream, done = sys.stdout, iter([(Input("camera"), task.watch(camera))])
        else:
            stream, done = sys.stdout, _run(task, inputs, jobs, executor)
            # On a terminal the results themselves show the progress.
            done = done if stream.isatty() else _progress(done, len(inputs), len(inputs))
        writer = stack.enter_context(
            closing(
                Output(
                    stream,
                    kind,
                    named=len(inputs) > 1,
                    document=bool(output and output.suffix.lower() == ".typ"),
                )
            )
        )
        copied: list[Record] = []
        for _, records in done:
            for record in records:
                writer.write(record)
                if copy and record.get("latex"):  # Finding nothing leaves the clipboard alone.
                    copied.append(record)
                if copied and camera is not None:
                    _copy([copied.pop()], kind, named=False)
                codes.add(_report(record))
    if output:
        partial.replace(output)
        journal.path.unlink()
    if copied:
        _copy(copied, kind, named=len(inputs) > 1)
    return FAILED if FAILED in codes else max(codes)


def _copy(records: Sequence[Record], kind: str, *, named: bool) -> None:
    with closing(Output(text := io.StringIO(), kind, named=named)) as writer:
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


def _run(task: Task, inputs: Sequence[Input], jobs: int | None, executor: Executor | None) -> Done:
    for is_video, items in itertools.groupby(inputs, lambda item: item.is_video):
        if is_video:
            yield from ((item, task.watch(item.name)) for item in items)
            continue
        # A worker takes as long to start as a few dozen small images take to read.
        jobs = jobs or (1 if len(inputs) < 12 else None)
        done = in_order(
            task, items, prepare=Input.source, jobs=jobs, executor=executor, name=lambda i: i.name
        )
        for item, found in done:
            yield (
                item,
                [failure(item.name, str(found))] if isinstance(found, Ocr2TexError) else found,
            )


def _progress(done: Done, count: int, total: int) -> Done:
    if total < 2:
        return done
    from tqdm import tqdm

    return iter(tqdm(done, total=total, initial=total - count, unit="file", disable=None))


def _report(record: Record) -> int:
    """Say on standard error what went wrong, and return the exit code that it calls for."""
    name = title(record["source"], record["page"])
    unsolved = [
        f"{name}: not solved: {a['error']}" for a in record.get("answers", ()) if a["error"]
    ]
    for message in filter(None, (record.get("error"), *unsolved)):
        click.echo(f"ocr2tex: {one_line(message)}", err=True)
    return FAILED if "error" in record else UNSOLVED if unsolved else 0
