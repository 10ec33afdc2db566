"""Putting a sample's values into an alternative's parameters."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any

from dss.common.errors import InputError
from dss.common.formatting import number
from dss.sampling import Distribution
from dss.study.keys import assign

SAMPLE_STRIDE = 1_000_000
"""A replication has the id sample * SAMPLE_STRIDE + replication, which seeds its random numbers."""

Values = Mapping[str, Any]
"""One sample: a value for each uncertain key."""


@dataclass(frozen=True)
class Template:
    """An alternative's parameters as written, ready to take a sample's values. It can be sent to a worker."""

    written: dict[str, Any]
    slots: Mapping[str, Distribution | None] = field(default_factory=dict)
    """The keys that are sampled, each with the distribution whose mean it sets, if it does."""

    def filled(self, values: Values) -> dict[str, Any]:
        """The parameters as written, at one sample."""
        written = dict(self.written)
        for key, shape in self.slots.items():
            value = values[key] if shape is None else _with_mean(shape, values[key])
            if type(value) is float and "." not in key:
                written[key] = value
            else:
                assign(written, key, value, {})
        return written

    def only(self, keys: Container[str]) -> "Template":
        """The same, with every other key left at its written value."""
        return Template(self.written, {key: shape for key, shape in self.slots.items() if key in keys})


def _with_mean(shape: Distribution, mean: float) -> Any:
    if not shape.expected() or mean / shape.expected() < 0:
        if "mean" in type(shape).model_fields:
            return shape.model_copy(update={"mean": mean}).written()
        raise InputError(f"a {shape.family} distribution of mean {number(shape.expected())} cannot be scaled to it.")
    return shape.scaled(mean / shape.expected()).written()
