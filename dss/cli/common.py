"""Arguments that several commands take, and how commands print. Data goes to stdout; all else to stderr."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.common import limits

if TYPE_CHECKING:
    from dss.wording.advice import WordedAdvice


class Engine(StrEnum):
    """The values of `--engine`."""

    SIMPY = "simpy"
    COMPILED = "compiled"
    FEDERATED = "federated"


def _load_plugins(files: list[Path] | None) -> list[Path] | None:
    for file in files or []:
        from dss.models.registry import load_plugin

        load_plugin(file)
    return files


StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, a .weighpoint export, or the name of a bundled study.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin",
        metavar="FILE[:FUNCTION]",
        callback=_load_plugins,
        help="A Python file with a model, or a function, of your own.",
    ),
]
Replications = Annotated[
    int | None, typer.Option("--replications", min=1, max=limits.REPLICATIONS, help="In place of the study's number.")
]
Futures = Annotated[int | None, typer.Option("--sampled-futures", min=1, help="In place of the study's run.samples.")]
Samples = Annotated[
    int | None, typer.Option("--samples", "--sampled-futures", min=1, help="In place of the study's run.samples.")
]
Seed = Annotated[int | None, typer.Option("--seed", min=0, help="In place of the study's seed.")]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Set a parameter in every alternative.")
]
Jobs = Annotated[int | None, typer.Option("--jobs", min=1, help="The most processes to use. Default: all cores.")]
Scheduler = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
EngineOption = Annotated[Engine | None, typer.Option("--engine", help="For a model that has more than one.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither use nor keep replications in the workspace.")]
Sheet = Annotated[str | None, typer.Option("--sheet", help="The workbook's sheet. Default: the first with a table.")]
Decimal = Annotated[str | None, typer.Option("--decimal", help="The decimal mark, . or , if the file leaves it open.")]
Encoding = Annotated[str | None, typer.Option("--encoding", help="The file's code page, such as cp1250.")]


def print_json(data: object) -> None:
    """Strict JSON: what is not a finite number is null."""
    print(json.dumps(_finite(data), indent=2, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """A table of text that is never read as markup. `right` lists the columns of numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table, numeric = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False), set(right)
    for index, heading in enumerate(headings):
        table.add_column(Text(heading), justify="right" if index in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def print_answer(words: "WordedAdvice", *more: str) -> None:
    """What `run` and `sensitivity` open with: who leads, the advice, and what to find out first."""
    print(*filter(None, [words.margin, words.answer, *more, words.next_step]), sep="\n", end="\n\n")


def print_doubts(words: "WordedAdvice") -> None:
    """The rest of the advice: the caveat, the warnings, the doubts and what it covers."""
    cautions = [f"Caveat: {words.caveat}"] * bool(words.caveat) + [f"Warning: {text}" for text in words.warnings]
    doubts = [line for line in (*words.confidence, *words.conditions) if line != words.next_step]
    for heading, lines in (("", cautions), ("How sure we are", doubts), ("What the advice covers", words.covers)):
        if lines:
            print("", *([heading, *(f"- {line}" for line in lines)] if heading else lines), sep="\n")


def warn(*messages: str) -> None:
    """Print each message on standard error."""
    for message in messages:
        print(message, file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A callback for (done, total): a bar on a terminal, and elsewhere a line every few seconds."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def line(done: int, total: int) -> None:
            nonlocal last
            if time.monotonic() - last > 2:
                last = time.monotonic()
                warn(f"{description}: {done:,} of {total:,}")

        yield line
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _finite(data: Any) -> Any:
    if hasattr(data, "tolist"):
        data = data.tolist()
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
