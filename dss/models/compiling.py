"""Numba kernels that are compiled once and kept on disk. Import this only where a kernel is about to run."""

import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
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


def inlined(function: F) -> F:
    """A `subroutine` that is always copied into its callers, for one that is on the busiest path.

    Numba's own `forceinline` is inherited by all that the function calls, which is then compiled a second time.
    """
    return cast(F, register_jitable(no_cfunc_wrapper=True, pipeline_class=_Inlining, **_LEAN)(function))


class _InlinedLowering(Lower):  # type: ignore[misc]
    def pre_lower(self) -> None:
        super().pre_lower()
        self.builder.function.attributes.add("alwaysinline")


@register_pass(mutates_CFG=True, analysis_only=False)
class _InlinedLoweringPass(NativeLowering):  # type: ignore[misc]
    _name = "inlined_lowering"
    lowering_class = _InlinedLowering


class _Inlining(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_InlinedLoweringPass if one is NativeLowering else one, text) for one, text in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


def compiled_for(function: F, *arguments: object) -> F:
    """A kernel's machine code for arguments of these very types, which it then takes without any check.

    Its loops are not vectorised, which takes long and does nothing for a simulation's short ones.
    """
    if numba.config.DISABLE_JIT:  # Compiled integers wrap round without a warning.
        return np.errstate(over="ignore")(function)
    with global_compiler_lock:
        usual = numba.config.OPT, numba.config.LOOP_VECTORIZE
        numba.config.OPT, numba.config.LOOP_VECTORIZE = type(usual[0])(2), 0
        try:
            return cast(F, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))
        finally:
            numba.config.OPT, numba.config.LOOP_VECTORIZE = usual


def source_digest(*files: str | Path) -> int:
    """A digest of some source files, in any order."""
    sources = b"".join(sorted(Path(file).read_bytes() for file in files))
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
            _log.warning("Compiling the model. This can take half a minute, and happens only on its first run.")

    def on_end(self, _: object) -> None:
        return


event.register("numba:compile", _SayOnce())
