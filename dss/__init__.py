"""Weighpoint turns discrete-event simulation into a decision.

`__all__` lists what is public. Names load on first use, so that the command and its workers start quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from dss.common.version import __version__

if TYPE_CHECKING:
    from dss.api.deciding import decide
    from dss.api.experiments import fit, screen, search
    from dss.api.reading import Reading, read
    from dss.api.studies import report, save, simulate
    from dss.common.errors import InputError
    from dss.decision.advice import Advice
    from dss.decision.decision import Decision
    from dss.decision.ranking import Ranking
    from dss.decision.scoring import rank
    from dss.models.contract import Editor, FileFormat, Metric, Model, ModelFile, Picture
    from dss.models.diagram import Diagram, Link, Node
    from dss.models.parameters import Parameters, parameter
    from dss.models.registry import load_plugin
    from dss.models.replay import Alert, Level, Mark, Move, Replay
    from dss.models.trace import Trace
    from dss.results.table import Results
    from dss.sampling import Distribution, Duration, Quantity, Streams, quantity
    from dss.study.loading import load
    from dss.study.schema import Study

__all__ = [
    "Advice", "Alert", "Decision", "Diagram", "Distribution", "Duration", "Editor", "FileFormat", "InputError",
    "Level", "Link", "Mark", "Metric", "Model", "ModelFile", "Move", "Node", "Parameters", "Picture", "Quantity",
    "Ranking", "Reading", "Replay", "Results", "Streams", "Study", "Trace", "__version__", "decide", "fit", "load",
    "load_plugin", "parameter", "quantity", "rank", "read", "report", "save", "screen", "search", "simulate",
]  # fmt: skip

_HOMES = {
    "api.deciding": ("decide",),
    "api.experiments": ("fit", "screen", "search"),
    "api.reading": ("Reading", "read"),
    "api.studies": ("report", "save", "simulate"),
    "common.errors": ("InputError",),
    "decision.advice": ("Advice",),
    "decision.decision": ("Decision",),
    "decision.ranking": ("Ranking",),
    "decision.scoring": ("rank",),
    "models.contract": ("Editor", "FileFormat", "Metric", "Model", "ModelFile", "Picture"),
    "models.diagram": ("Diagram", "Link", "Node"),
    "models.parameters": ("Parameters", "parameter"),
    "models.registry": ("load_plugin",),
    "models.replay": ("Alert", "Level", "Mark", "Move", "Replay"),
    "models.trace": ("Trace",),
    "results.table": ("Results",),
    "sampling": ("Distribution", "Duration", "Quantity", "Streams", "quantity"),
    "study.loading": ("load",),
    "study.schema": ("Study",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"dss.{module}"), name)
    raise AttributeError(f"module 'dss' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
