"""Finding a model by name: built in, installed through an entry point, or loaded from a file by the command line."""

import functools
import hashlib
import importlib
import inspect
import sys
import traceback
import types
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import PydanticUserError

from dss.common.errors import InputError, suggestion
from dss.models import built_in
from dss.models.contract import Metric, Model
from dss.models.parameters import Parameters

BUILT_IN = built_in.MODELS
ENTRY_POINTS = "dss.models"


@dataclass(frozen=True)
class Plugin:
    """A user's file of models. It travels to workers as text, so they need no copy of the file."""

    path: str
    source: bytes


_from_files: dict[str, tuple[type[Model[Any]], Plugin]] = {}


def model_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *_from_files, *metadata.entry_points(group=ENTRY_POINTS).names]))


def find_model(name: str, engine: str | None = None) -> Model[Any]:
    """The model called `name`. A name only ever selects among known models; it is never imported as a path."""
    return (_from_files[name][0] if name in _from_files else _installed(name))(engine)


def plugin_of(name: str) -> Plugin | None:
    return _from_files[name][1] if name in _from_files else None


def load_plugin(path: str | Path) -> list[str]:
    """Run a Python file and register the models that it defines. Returns their names."""
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the plug-in's path.", str(path)) from None
    return register_plugin(Plugin(str(Path(path).resolve()), source))


def register_plugin(plugin: Plugin) -> list[str]:
    classes = _classes_in(plugin)
    _plugin_digest(plugin)
    _from_files.update({found.name: (found, plugin) for found in classes})
    return [found.name for found in classes]


def source_digest(model: Model[Any]) -> str:
    """A digest of the model's code, so that cached replications never outlive an edit to it."""
    plugin = plugin_of(model.name)
    return _plugin_digest(plugin) if plugin else _files_digest(inspect.getfile(type(model)))


@functools.cache
def _plugin_digest(plugin: Plugin) -> str:
    """Of the plug-in and of the modules and packages beside it that are imported. Taken as it loads."""
    folder, sources = Path(plugin.path).parent, [plugin.source]
    tops = {path.stem for path in folder.glob("*")} - {"dss", "__main__"}
    for name, module in sorted(sys.modules.items()):
        file = name.partition(".")[0] in tops and getattr(module, "__file__", None)
        if file and Path(file).is_relative_to(folder) and Path(file).is_file():
            sources.append(Path(file).read_bytes())
    return hashlib.sha256(b"".join(sources)).hexdigest()


@functools.cache
def _files_digest(file: str) -> str:
    path = Path(file)
    files = [path] if path.parent == Path(__file__).parent else sorted(path.parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in files)).hexdigest()


@functools.cache
def _installed(name: str) -> type[Model[Any]]:
    if name in BUILT_IN:
        classes = inspect.getmembers(importlib.import_module(BUILT_IN[name]), inspect.isclass)
        return _checked(next(found for _, found in classes if vars(found).get("name") == name), name)
    for entry in metadata.entry_points(group=ENTRY_POINTS, name=name):
        try:
            found = entry.load()
        except Exception as error:
            raise InputError(f"the installed model '{name}' failed to load: {error}. Reinstall it.") from None
        model = _checked(found, entry.value)
        if model.name != name:
            raise InputError(
                f"its entry point is '{name}' but it is '{model.name}'. Give both the same name.", entry.value
            )
        return model
    remedy = f"{suggestion(name, model_names())} For a model of your own, add --plugin FILE to the command."
    raise InputError(f"unknown model '{name}'. {remedy}", path=("model",))


@functools.cache
def _classes_in(plugin: Plugin) -> list[type[Model[Any]]]:
    module = types.ModuleType(f"dss_plugin_{hashlib.sha256(plugin.source).hexdigest()[:12]}")
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module
    if (folder := str(Path(plugin.path).parent)) not in sys.path:
        sys.path.append(folder)  # It may import the files beside it.
    try:
        exec(compile(plugin.source, plugin.path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin.path]
        where = f"{plugin.path}, line {lines[-1]}" if lines else plugin.path
        raise InputError(f"the plug-in failed to load: {type(error).__name__}: {error}", where) from None
    classes = [
        _checked(found, plugin.path)
        for found in vars(module).values()
        if inspect.isclass(found) and issubclass(found, Model) and found.__module__ == module.__name__
        if hasattr(found, "name")
    ]
    if not classes:
        raise InputError("it defines no model. Subclass dss.Model and give the class a name.", plugin.path)
    for found in classes:
        try:
            found.parameters.model_rebuild()
        except (PydanticUserError, NameError) as error:
            why = str(error).partition(". ")[0].splitlines()[0]
            remedy = "Use numbers, text, bool, Literal, dss.Quantity, or lists and groups of those."
            raise InputError(
                f"{found.parameters.__name__} has a type that cannot be used ({why}). {remedy}", plugin.path
            ) from None
    if taken := [found.name for found in classes if found.name in BUILT_IN]:
        raise InputError(f"'{taken[0]}' is a built-in model. Give yours another name.", plugin.path)
    return classes


def _checked(found: Any, where: str) -> type[Model[Any]]:
    if not (inspect.isclass(found) and issubclass(found, Model) and hasattr(found, "name")):
        raise InputError("a model must be a subclass of dss.Model, with a name.", where)
    if inspect.isabstract(found):
        raise InputError(f"{found.__name__} needs a method replicate(self, parameters, streams, trace).", where)
    declared = getattr(found, "parameters", None)
    if not (inspect.isclass(declared) and issubclass(declared, Parameters)):
        raise InputError(f"{found.__name__}.parameters must be a subclass of dss.Parameters.", where)
    listed = isinstance(found.metrics, Sequence) and found.metrics and all(isinstance(m, Metric) for m in found.metrics)
    if not listed and found.metrics_for is Model.metrics_for:
        raise InputError(f'{found.__name__}.metrics must be a list, such as [dss.Metric("cost")].', where)
    return found
