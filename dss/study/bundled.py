"""The studies that come with Weighpoint."""

import functools
from dataclasses import dataclass
from pathlib import Path

from dss.common.resources import SCENARIOS
from dss.study.yaml_reader import read_yaml

FLAGSHIP = "steel-decision"


@dataclass(frozen=True)
class Example:
    """A bundled study, as the gallery lists it."""

    name: str
    title: str
    question: str
    model: str | None
    group: str = ""
    purpose: str = ""


def bundled_paths() -> dict[str, Path]:
    """Each bundled study's file by its name, the flagship and its relatives first."""
    paths, family = {path.stem: path for path in SCENARIOS.glob("*.yaml")}, FLAGSHIP.partition("-")[0]
    order = sorted(paths, key=lambda name: (name != FLAGSHIP, not name.startswith(family), name))
    return {name: paths[name] for name in order}


@functools.cache
def examples() -> tuple[Example, ...]:
    """Every bundled study, without loading its model."""
    found = {name: read_yaml(path.read_text("utf-8"), name).data for name, path in bundled_paths().items()}
    return tuple(
        Example(name, data["title"], data["question"], data.get("model"), **data.get("gallery", {}))
        for name, data in found.items()
    )
