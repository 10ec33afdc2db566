"""Numba kernels that are compiled once and kept on disk. Import this only where a kernel is about to run."""

import logging
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger("dss")


def kernel(function: F) -> F:
    """Compile `function` on its first call.

    Numba keeps the result beside the source or, where that folder is read-only, in the user's cache folder. It notices
    a change to the function's own file only, so keep a kernel in one file with the functions that it calls.
    """
    try:
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # Neither folder can be written to: fall back on the workspace.
        from dss.common.resources import home

        numba.config.CACHE_DIR = os.fspath(home() / "compiled")
    try:
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:
        return cast(F, numba.njit(nogil=True)(function))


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
