"""Renaming in a model whose parts name one another, as the arcs of a net and the routes of a process do."""

from abc import ABC, abstractmethod
from typing import Any

from dss.study.renaming import Path, Renaming


class LinkedRenaming(Renaming, ABC):
    """Follows names into every parameter that `holds_names`."""

    @abstractmethod
    def holds_names(self, path: Path) -> bool:
        """Whether the value at `path` is a name, a list of names, or a mapping whose keys are names."""

    def part(self, part: str, path: Path) -> str | None:
        return self.names.get(part, part) if self.holds_names(path) else part

    def value(self, value: Any, path: Path) -> Any:
        """A name that is gone becomes None, or drops out of its list."""
        if isinstance(value, str) and self.holds_names(path):
            return self.names.get(value, value)
        if isinstance(value, list | tuple) and self.holds_names(path):
            return [moved for item in value if (moved := self.value(item, path)) is not None]
        return super().value(value, path)
