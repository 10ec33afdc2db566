"""Users' own models: running a file of Python, and checking the models that it defines."""

import contextlib
import functools
import hashlib
import inspect
import re
import sys
import traceback
import types
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import PydanticUserError

from dss.common.errors import InputError, suggestion
from dss.models.contract import Metric, Model
from dss.models.function_model import function_model
from dss.models.global_random import with_seeded_globals
from dss.models.parameters import Parameters


@dataclass(frozen=True)
class Plugin:
    """A user's file of models, or one function. It travels to workers whole, so they need no copy of the file."""

    path: str
    """Empty for a function that was given as an object."""
    source: bytes
    """The file's text, or else the pickled function."""
    function: str = ""
    metrics: tuple[str, ...] = ()
    """What the function was seen to return, so that a worker need not find that out again."""


def read_plugin(given: str | Path | Callable[..., Any]) -> Plugin:
    """A plug-in from FILE, from FILE:FUNCTION, or from a function itself."""
    if callable(given):
        return _pickled(given)
    named = re.fullmatch(r"(..+):(\w+)", str(given))
    path, function = (Path(named[1]), named[2]) if named else (Path(given), "")
    try:
        return Plugin(str(path.resolve()), path.read_bytes(), function)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the plug-in's path.", str(path)) from None


@functools.cache
def models_in(plugin: Plugin) -> list[type[Model[Any]]]:
    """The models that a plug-in defines."""
    if not plugin.path:
        import cloudpickle

        return [function_model(cloudpickle.loads(plugin.source), plugin.function, plugin.metrics, plugin.function)]
    module = _module(plugin.path, plugin.source)
    functions = {
        name: found
        for name, found in vars(module).items()
        if inspect.isfunction(found) and found.__module__ == module.__name__ and not name.startswith("_")
    }
    if plugin.function:
        if not callable(function := vars(module).get(plugin.function)):
            remedy = suggestion(plugin.function, functions)
            raise InputError(f"it defines no function '{plugin.function}'. {remedy}", plugin.path)
        return [function_model(function, plugin.function, plugin.metrics, plugin.path)]
    classes = [
        _with_usable_types(checked_model(found, plugin.path), plugin.path)
        for found in vars(module).values()
        if inspect.isclass(found) and issubclass(found, Model) and found.__module__ == module.__name__
        if hasattr(found, "name")
    ]
    if not classes:
        example = f"{Path(plugin.path).name}:{next(reversed(functions), 'FUNCTION')}"
        remedy = f"Name a function, as in --plugin {example}, or subclass dss.Model and give the class a name."
        raise InputError(f"it defines no model. {remedy}", plugin.path)
    return [with_seeded_globals(found, check_repeats=b"random" in plugin.source) for found in classes]


def checked_model(found: Any, where: str) -> type[Model[Any]]:
    """`found`, if it meets the contract of a model."""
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


def _pickled(function: Callable[..., Any]) -> Plugin:
    import cloudpickle

    name = getattr(function, "__name__", "")
    if not name.isidentifier():
        raise InputError("a model needs a name. Define the function with def.")
    # A function of the user's own module is pickled with its code, as one in a notebook is, so that an edit shows.
    module = sys.modules.get(getattr(function, "__module__", "")) or sys.modules["__main__"]
    cloudpickle.register_pickle_by_value(module)
    try:
        return Plugin("", cloudpickle.dumps(function), name)
    except Exception as error:
        remedy = "Create such things inside the function, or put the function in a file."
        raise InputError(f"it uses something that cannot be sent to a worker ({error}). {remedy}", name) from None
    finally:
        cloudpickle.unregister_pickle_by_value(module)


@functools.cache
def _module(path: str, source: bytes) -> types.ModuleType:
    module = types.ModuleType(f"dss_plugin_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    if (folder := str(Path(path).parent)) not in sys.path:
        sys.path.append(folder)  # It may import the files beside it.
    arguments, sys.argv = sys.argv, [path]  # A script that reads its command line must not see ours.
    try:
        with contextlib.redirect_stdout(sys.stderr):
            exec(compile(source, path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        where = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"the plug-in failed to load: {type(error).__name__}: {error}", where) from None
    finally:
        sys.argv = arguments
    return module


def _with_usable_types(model: type[Model[Any]], path: str) -> type[Model[Any]]:
    try:
        model.parameters.model_rebuild()
    except (PydanticUserError, NameError) as error:
        why = str(error).partition(". ")[0].splitlines()[0]
        remedy = "Use numbers, text, bool, Literal, dss.Quantity, or lists and groups of those."
        raise InputError(
            f"{model.parameters.__name__} has a type that cannot be used ({why}). {remedy}", path
        ) from None
    return model
