"""What decides a model's numbers besides its inputs. The cache's key and the check of a worker both rest on it."""

import functools
import hashlib
from collections.abc import Mapping
from importlib import metadata
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.version import __version__
from dss.models.contract import Model
from dss.models.registry import source_digest

_LIBRARIES = ("SciPy", "Numba", "SimPy")


def versions(model: Model[Any]) -> dict[str, str]:
    """The version of each part. NumPy, for one, does not promise the same draws from one release to the next."""
    code = {f"the model '{model.name}'": f"{model.version}-{source_digest(model)[:16]}"}
    return code | {"Weighpoint": __version__, "NumPy": np.__version__} | _library_versions()


def fingerprint(model: Model[Any]) -> str:
    """A short text that changes whenever the same inputs might give other numbers."""
    return hashlib.sha256(repr([versions(model), model.engine]).encode()).hexdigest()[:20]


def check_worker(model: Model[Any], expected: Mapping[str, str]) -> None:
    """Refuse to work if this process might give other numbers than the one that sent the work."""
    for part, own in versions(model).items():
        if own != expected.get(part):
            raise InputError(
                f"a worker has another version of {part} ({own}, not {expected.get(part)}), so its results might "
                "differ. Install the same versions on every machine, and start the workers again."
            )


@functools.cache
def _library_versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _LIBRARIES}
