"""Telling a study from a table by its name, for the commands and functions that take either."""

import os
from pathlib import Path

from dss.study.exported import is_export


def names_a_study(name: str | Path) -> bool:
    """Whether it is a study file, an export, or no file at all and so perhaps a bundled study."""
    suffix = Path(name).suffix.lower()
    return suffix in (".yaml", ".yml") or is_export(name) or not (suffix or os.path.isfile(name))  # noqa: PTH113
