"""All that programs may rely on, as lines of text. Run this file to add what is new to public.json."""

import contextlib
import inspect
import io
import json
import math
import os
import tempfile
from pathlib import Path

import typer

import dss
from dss import cli
from dss.dashboard.navigation import SECTIONS, editor_of
from dss.models.parameters import settings
from dss.models.registry import BUILT_IN, find_model
from dss.study.alternatives import resolve
from dss.study.bundled import bundled_paths

PINNED = Path(__file__).with_name("public.json")
STORED = Path(__file__).with_name("format-1")

# Members that the manual names. A Study's fields are held by the stored files.
MEMBERS = {
    "Study": ["changed"],
    "Results": ["frame"],
    "Ranking": ["frame", "leader", "score", "reweighted"],
    "Decision": ["advice", "noise", "sensitivity", "uncertainty", "frame", "plot"],
    "Reading": ["frame", "study", "plot"],
    "Model": [name for name in vars(dss.Model) if not name.startswith("_")],
    "Parameters": ["item_name"],
    "Trace": ["add", "event", "table"],
    "Streams": [name for name in vars(dss.Streams) if not name.startswith("_")],
}
CALLED = (
    *("load", "save", "read", "simulate", "rank", "decide", "report", "search", "screen", "fit"),
    *("load_plugin", "parameter", "quantity", "Metric", "Picture"),
)
PRINTING_JSON = (
    "examples",
    "run fleet.yaml --until-decided --max-replications 10",
    "sensitivity fleet.yaml --samples 100",
    "read sites.csv",
    "search fleet.yaml",
    "screen fleet.yaml",
    "verify fleet.yaml",
    "net petri-cell",
    "fit series.csv --family normal",
    "analyse mean sites.csv --column Cost",
    "analyse percentiles sites.csv --column Cost",
    "analyse replications sites.csv --column Cost --half-width 1",
    "analyse paired sites.csv --column Cost",
    "analyse independent sites.csv --column Cost",
    "analyse validate sites.csv --column Cost --option North --real-mean 10",
    "analyse factorial fleet.yaml --metric cycles --factor berths=2 --factor se_share=0.4 --replications 2",
    "analyse warm-up series.csv",
    "analyse autocorrelation series.csv",
    "analyse batch-means series.csv",
)


def python():
    yield from dss.__all__
    for name in CALLED:
        yield from _arguments(name, getattr(dss, name))
    for owner, members in MEMBERS.items():
        for member in members:
            found = getattr(getattr(dss, owner), member)
            yield f"{owner}.{member}"
            yield from _arguments(f"{owner}.{member}", found) if inspect.isfunction(found) else ()
    study = dss.load(STORED / "sites.yaml")
    results = dss.simulate(study)
    yield from (f"Results.frame[{column}]" for column in results.frame)
    yield from (f"Ranking.frame[{column}]" for column in dss.rank(study, results).frame)


def _arguments(name, function):
    """A line also holds an argument's place and whether it can be left out, since callers rely on both."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        at = f" at {place}" if argument.kind is argument.POSITIONAL_OR_KEYWORD else ""
        yield f"{name}({argument.name}){at}"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}) is optional"


def commands(command=None, path="dss"):
    command = command or typer.main.get_command(cli.build(list(cli.COMMANDS)))
    yield " ".join([path, *(p.name.upper() for p in command.params if p.param_type_name == "argument")])
    yield from (f"{path} {flag}" for p in command.params for flag in p.opts if flag.startswith("-"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        series = Path(folder, "series.csv")
        series.write_text("wait\n" + "".join(f"{5 + math.sin(n * n):.4f}\n" for n in range(400)))
        files = {path.name: str(path) for path in (*STORED.iterdir(), series)}
        for line in PRINTING_JSON:
            words = line.split()
            with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
                cli.main([*(files.get(word, word) for word in words), "--json"])
            yield from _keys(json.loads(output.getvalue()), " ".join(words[: 1 + (words[0] == "analyse")]) + " ")


def _keys(data, path):
    if isinstance(data, dict) and data:
        for key, value in data.items():
            yield from _keys(value, f"{path}.{key}")
    elif isinstance(data, list) and data:
        for item in data:
            yield from _keys(item, f"{path}[]")
    else:
        yield path.removesuffix("[]")


def models():
    for name in BUILT_IN:
        model = find_model(name)
        defaults = resolve(model, []).parameters
        yield from (f"{name} parameter {setting.key}" for setting in settings(defaults))
        yield from (f"{name} parameter {key}" for key, field in model.parameters.model_fields.items() if field.exclude)
        yield from (f"{name} metric {metric.name}" for metric in model.metrics_for(defaults))


def pages():
    yield from (page.name for section in SECTIONS.values() for page in section)
    yield from (page.name for page in map(editor_of, BUILT_IN) if page)


PARTS = {part.__name__: part for part in (python, commands, json_keys, models, pages)} | {"studies": bundled_paths}

if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text("utf-8"))
    with tempfile.TemporaryDirectory() as os.environ["DSS_HOME"]:
        grown = {name: sorted({*pinned.get(name, ()), *part()}) for name, part in PARTS.items()}
    PINNED.write_text(json.dumps(grown, indent=0, ensure_ascii=False) + "\n", "utf-8")
