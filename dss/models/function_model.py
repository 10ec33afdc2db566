"""A plain function as a model: its arguments are the parameters, and what it returns are the metrics."""

import copy
import dataclasses
import inspect
import math
import numbers
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing, words
from dss.models.contract import Metric, Model
from dss.models.function_signature import Signature, signature_of
from dss.models.global_random import NOT_REPEATABLE, differ, seeded_globals
from dss.models.parameters import Parameters
from dss.models.trace import Trace
from dss.sampling import Streams

_LABELS = ("option", "future", "sample", "replication")
"""The results table has columns of its own with these names."""
_RETURN = "Return a dict of numbers, such as {'wait': 3.2}, a Series, or a frame of one row."
_NO_VARIATION = (
    "Two replications gave exactly the same results. If the model is meant to be random, remove the fixed seed inside "
    "it: until then, the advice allows for no simulation noise."
)


class FunctionModel(Model[Parameters]):
    """The base of the model that `function_model` makes of a function."""

    function: ClassVar[Callable[..., Any]]
    signature: ClassVar[Signature]
    returned: ClassVar[list[str]]
    """The names of the metrics, which are empty until the function has been called."""
    remarks: ClassVar[list[str] | None] = None

    def metrics_for(self, parameters: Parameters) -> Sequence[Metric]:
        """What the function returns. One trial call finds that out."""
        if not self.returned:
            self.returned.extend(self._trial(parameters))
        return [Metric(name) for name in self.returned]

    def replicate(self, parameters: Parameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        return dict.fromkeys(self.returned, math.nan) | self._call(parameters, streams)

    def warnings(self, parameters: Parameters) -> Sequence[str]:
        """Says if the function cannot be repeated or never varies, or gets a fraction where its default is whole."""
        if self.remarks is None:

            def run(streams: Streams) -> Mapping[str, float]:
                return self._call(parameters, streams)

            unrepeatable = differ(run, 1, 1)
            type(self).remarks = [NOT_REPEATABLE] if unrepeatable else [_NO_VARIATION] * (differ(run, 1, 2) is False)
        given = self._given(parameters)
        fractions = [f"{name} = {given[name]}" for name in self.signature.usually_whole if type(given[name]) is float]
        remark = (
            f"The function gets {listing(fractions)}, though its default is a whole number. Check that it allows that."
        )
        return [*(self.remarks or []), *[remark] * bool(fractions)]

    def _given(self, parameters: Parameters) -> dict[str, Any]:
        return {name: copy.deepcopy(getattr(parameters, field)) for name, field in self.signature.fields.items()}

    def _call(self, parameters: Parameters, streams: Streams) -> dict[str, float]:
        function = type(self).function
        call = inspect.signature(function).bind_partial()
        call.arguments |= self._given(parameters) | {
            n: supply(streams) for n, supply in self.signature.supplied.items()
        }
        call.apply_defaults()
        with seeded_globals(streams):
            try:
                returned = function(*call.args, **call.kwargs)
            except SystemExit:
                raise InputError(f"the function ended the program. {_RETURN}") from None
        return {name: value for name, value in _numbers(returned, "") if name not in _LABELS}

    def _trial(self, parameters: Parameters) -> list[str]:
        """The names that a call returns. A model may fail now and then, so it gets a few tries."""
        for replication in range(1, 4):
            try:
                names = list(self._call(parameters, Streams(0, replication)))
            except InputError as error:
                raise InputError(error.message, self.name) from None
            except Exception as error:
                file = getattr(getattr(inspect.unwrap(type(self).function), "__code__", None), "co_filename", "")
                lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
                where = f"{file}, line {lines[-1]}" if lines else self.name
                failure = InputError(f"the function {self.name} failed: {type(error).__name__}: {error}", where)
            else:
                if not names:
                    raise InputError(f"the function returned no numbers. {_RETURN}", self.name)
                return names
        raise failure


def function_model(function: Callable[..., Any], name: str, metrics: Sequence[str], where: str) -> type[FunctionModel]:
    """The model called `name` that calls `function`. `metrics` are what it returns, if that is known already."""
    signature = signature_of(function, name, where)
    description = " ".join((inspect.getdoc(function) or "").partition("\n\n")[0].split())
    if signature.fixed:
        description += f" A study cannot set {listing(signature.fixed)}: the function's default is used."
    members = {
        "name": name,
        "title": words(name),
        "description": description.strip(),
        "parameters": signature.parameters,
        "function": staticmethod(function),
        "signature": signature,
        "returned": list(metrics),
    }
    return type(name, (FunctionModel,), members)


def _numbers(value: Any, name: str) -> Iterator[tuple[str, float]]:
    """The numbers in what a function returned. Nested names are joined with dots; text and lists are left out."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.DataFrame):
        if len(value) != 1 and not name:
            raise InputError(f"the function returned a frame of {len(value):,} rows. {_RETURN}")
        value = value.iloc[0] if len(value) == 1 else ()
    if pandas and isinstance(value, pandas.Series):
        value = () if name and value.index.dtype.kind in "iuf" else value.to_dict()
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        for key, item in value.items():
            part = ".".join(map(str, key)) if isinstance(key, tuple) else str(key)
            yield from _numbers(item, f"{name}.{part}" if name else part)
    elif isinstance(value, numbers.Real | np.bool_) or (isinstance(value, np.ndarray) and value.shape == ()):
        yield name or "result", float(value)
    elif not name:
        raise InputError(f"the function returned {'nothing' if value is None else 'values with no names'}. {_RETURN}")
    elif value is None or (pandas and value is pandas.NA):
        yield name, math.nan
