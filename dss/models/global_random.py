"""Making users' models repeatable where they draw from the global generators of `random` and `numpy.random`."""

import contextlib
import random
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dss.models.contract import Model
from dss.models.trace import Trace
from dss.sampling import Streams

_LOCK = threading.RLock()
"""The dashboard runs models on several threads, and there is only one of each global generator."""

NOT_REPEATABLE = (
    "The model gave different results when one replication was repeated with the same seed, so its results cannot be "
    "reproduced and options do not meet the same random numbers. Give a seed to every generator that it creates, and "
    "keep no state from one call to the next."
)


def seed_of(streams: Streams, name: str) -> int:
    """A seed for one replication that every common generator accepts."""
    return int(streams.restarted().generator(name).integers(2**31 - 1))


@contextlib.contextmanager
def seeded_globals(streams: Streams) -> Iterator[None]:
    """Seeds both global generators for a replication, and then restores them. What is printed goes to stderr."""
    with _LOCK, contextlib.redirect_stdout(sys.stderr):
        before = random.getstate(), np.random.get_state()  # noqa: NPY002
        seed = seed_of(streams, "global generators")
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        try:
            yield
        finally:
            random.setstate(before[0])
            np.random.set_state(before[1])  # noqa: NPY002


def differ(run: Callable[[Streams], Mapping[str, float]], first: int, second: int) -> bool | None:
    """Whether two replications give different results; None if either fails, which the run itself reports."""
    try:
        one, other = (dict(run(Streams(0, number))) for number in (first, second))
    except Exception:
        return None
    return repr(one) != repr(other)  # As text, a missing value equals itself.


def with_seeded_globals(model: type[Model[Any]], *, check_repeats: bool) -> type[Model[Any]]:
    """The same model, run under `seeded_globals`. With `check_repeats` it warns if a repeated replication differs."""
    repeatable: list[bool] = []

    def replicate(self: Model[Any], parameters: Any, streams: Streams, trace: Trace) -> Mapping[str, float]:
        with seeded_globals(streams):
            return model.replicate(self, parameters, streams, trace)

    def warnings(self: Model[Any], parameters: Any) -> Sequence[str]:
        def run(streams: Streams) -> Mapping[str, float]:
            self.prepare()
            return replicate(self, parameters, streams, Trace(on=False))

        if check_repeats and not repeatable:
            repeatable.append(not differ(run, 1, 1))
        return [*model.warnings(self, parameters), *([] if all(repeatable) else [NOT_REPEATABLE])]

    members = {"replicate": replicate, "warnings": warnings, "__module__": model.__module__, "__doc__": model.__doc__}
    return type(model.__name__, (model,), members)
