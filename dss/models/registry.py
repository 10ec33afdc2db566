"""Finding a model by name: built in, installed through an entry point, or loaded as a plug-in."""

import functools
import hashlib
import importlib
import inspect
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.models import built_in
from dss.models.contract import Model
from dss.models.global_random import with_seeded_globals
from dss.models.plugins import Plugin, checked_model, models_in, read_plugin

__all__ = [
    "BUILT_IN", "Plugin", "find_model", "load_plugin", "model_names", "plugin_of", "register_plugin", "source_digest",
]  # fmt: skip

BUILT_IN = built_in.MODELS
ENTRY_POINTS = "dss.models"

_MAY_BE_REPLACED = {"process", "bulk_fleet"}
"""Plug-ins written for format 1 were free to take these names, so a plug-in that has one is used instead."""
_PACKAGE = Path(__file__).parents[1]
_from_files: dict[str, tuple[type[Model[Any]], Plugin]] = {}


def model_names() -> list[str]:
    """Every model that a study may name."""
    return list(dict.fromkeys([*BUILT_IN, *_from_files, *metadata.entry_points(group=ENTRY_POINTS).names]))


def find_model(name: str, engine: str | None = None) -> Model[Any]:
    """The model called `name`. A name only ever selects among known models; it is never imported as a path."""
    return (_from_files[name][0] if name in _from_files else _installed(name))(engine)


def plugin_of(name: str) -> Plugin | None:
    """What a worker needs in order to run the model `name`, if that came from a plug-in."""
    if name not in _from_files:
        return None
    model, plugin = _from_files[name]
    return replace(plugin, metrics=tuple(getattr(model, "returned", ()))) if plugin.function else plugin


def load_plugin(path: str | Path | Callable[..., Any]) -> list[str]:
    """Register models of your own, and return their names.

    `path` is a Python file that defines subclasses of `Model`, or "FILE.py:FUNCTION" for a plain function in a file,
    or a function itself. The file is run.
    """
    return register_plugin(read_plugin(path))


def register_plugin(plugin: Plugin) -> list[str]:
    """Register a plug-in's models, and return their names."""
    classes = models_in(plugin)
    if taken := [found.name for found in classes if found.name in BUILT_IN.keys() - _MAY_BE_REPLACED]:
        raise InputError(f"'{taken[0]}' is a built-in model. Give yours another name.", plugin.path)
    _plugin_digest(replace(plugin, metrics=()))
    _from_files.update({found.name: (found, plugin) for found in classes})
    return [found.name for found in classes]


def source_digest(model: Model[Any]) -> str:
    """A digest of the model's code, so that cached replications never outlive an edit to it. Line ends do not count."""
    if model.name in _from_files:
        return _plugin_digest(replace(_from_files[model.name][1], metrics=()))
    return _package_digest(Path(inspect.getfile(type(model))).parent)


def _digest(sources: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(source.replace(b"\r\n", b"\n") for source in sources)).hexdigest()


@functools.cache
def _plugin_digest(plugin: Plugin) -> str:
    """Of the plug-in and of the modules and packages beside it that are imported. Taken as it loads."""
    folder, sources = Path(plugin.path).parent, [plugin.source]
    tops = {path.stem for path in folder.glob("*")} - {"dss", "__main__"} if plugin.path else set()
    for name, module in sorted(sys.modules.items()):
        file = name.partition(".")[0] in tops and getattr(module, "__file__", None)
        if file and Path(file).is_relative_to(folder) and Path(file).is_file():
            sources.append(Path(file).read_bytes())
    return _digest([*sources, plugin.function.encode()])


@functools.cache
def _package_digest(folder: Path) -> str:
    """Of a model's package, of the systems that it builds on, and of the code that draws its random numbers."""

    def sources(package: Path) -> list[bytes]:
        # An installed model may be a single file among all the other libraries, whose folders are not its own.
        found = package.rglob("*.py") if (package / "__init__.py").is_file() else package.glob("*.py")
        names = sorted(file.relative_to(package).as_posix() for file in found)
        return [(package / name).read_bytes() for name in names if not name.startswith("editor/")]

    own = sources(folder)
    used = sorted(set(re.findall(rb"dss\.systems\.(\w+)", b"".join(own))))
    others = [_PACKAGE / "sampling", *(_PACKAGE / "systems" / name.decode() for name in used)]
    return _digest([*own, *(source for package in others if package != folder for source in sources(package))])


@functools.cache
def _installed(name: str) -> type[Model[Any]]:
    if name in BUILT_IN:
        classes = inspect.getmembers(importlib.import_module(BUILT_IN[name]), inspect.isclass)
        return checked_model(next(found for _, found in classes if vars(found).get("name") == name), name)
    for entry in metadata.entry_points(group=ENTRY_POINTS, name=name):
        try:
            found = entry.load()
        except Exception as error:
            raise InputError(f"the installed model '{name}' failed to load: {error}. Reinstall it.") from None
        model = checked_model(found, entry.value)
        if model.name != name:
            raise InputError(
                f"its entry point is '{name}' but it is '{model.name}'. Give both the same name.", entry.value
            )
        return with_seeded_globals(model, check_repeats=False)
    remedy = f"{suggestion(name, model_names())} For a model of your own, add --plugin FILE or --plugin FILE:FUNCTION."
    raise InputError(f"unknown model '{name}'. {remedy}", path=("model",))
