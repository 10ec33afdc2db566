"""The studies that come with Weighpoint."""

import functools
from dataclasses import dataclass
from pathlib import Path

from dss.common.resources import SCENARIOS
from dss.study.yaml_reader import read_yaml

FLAGSHIP = "steel"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    question: str
    model: str | None


def bundled_paths() -> dict[str, Path]:
    """Each bundled study's file by its name, the flagship and its relatives first."""
    paths = sorted(SCENARIOS.glob("*.yaml"), key=lambda path: (not path.stem.startswith(FLAGSHIP), path.stem))
    return {path.stem: path for path in paths}


@functools.cache
def examples() -> tuple[Example, ...]:
    found = {name: read_yaml(path.read_text("utf-8"), name).data for name, path in bundled_paths().items()}
    return tuple(Example(name, data["title"], data["question"], data.get("model")) for name, data in found.items())
