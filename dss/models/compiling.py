"""Numba kernels that are compiled once and kept on disk. Import this only where a kernel is about to run."""

import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from dss.common.resources import home

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger("dss")
_LEAN: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
"""Without Numba's runtime, which would count references at each call. Division by zero gives infinity."""


def kernel(function: F) -> F:
    """Compile `function` on its first call.

    Numba keeps the result beside the source or, where that folder is read-only, in the user's cache folder. It notices
    a change to the function's own file only, so keep a kernel in one file with the functions that it calls, or make it
    a closure over a `source_digest` of their modules.
    """
    return _cached(function)


def lean_kernel(function: F) -> F:
    """A `kernel` that makes no arrays. It compiles sooner, and counts no references."""
    return _cached(function, no_cfunc_wrapper=True, **_LEAN)


def subroutine(function: F) -> F:
    """Let a `lean_kernel` call `function`, which stays a plain function for Python."""
    return cast(F, register_jitable(no_cfunc_wrapper=True, **_LEAN)(function))


def compiled_for(function: F, *arguments: object) -> F:
    """A kernel's machine code for arguments of these very types, which it then takes without any check."""
    if numba.config.DISABLE_JIT:
        return function
    return cast(F, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


def source_digest(*modules: ModuleType) -> int:
    """A digest of the files of some modules."""
    sources = b"".join(Path(str(module.__file__)).read_bytes() for module in modules)
    return int.from_bytes(hashlib.blake2b(sources, digest_size=7).digest())


def _cached(function: F, **options: Any) -> F:
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # Neither folder can be written to: fall back on the workspace.
        numba.config.CACHE_DIR = os.fspath(home() / "compiled")
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:
        return cast(F, numba.njit(nogil=True, **options)(function))


class _SayOnce(event.Listener):  # type: ignore[misc]
    """Explains the pause. Numba raises this event only when it finds nothing in its cache."""

    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            self.said = True
            _log.warning("Compiling the model. This takes some seconds, and happens only on its first run.")

    def on_end(self, _: object) -> None:
        return


event.register("numba:compile", _SayOnce())
