"""What is worked out once for a model's parameters, and shared by its replications."""

import functools
from dataclasses import dataclass, field

from dss.common.errors import InputError
from dss.systems.process.engine.measuring import Measuring
from dss.systems.process.engine.tables import Tables
from dss.systems.process.engine.translation import translate
from dss.systems.process.faults import faults
from dss.systems.process.flow import flows
from dss.systems.process.parameters import Network


class Prepared:
    """A model's faults and, if it has none, its tables."""

    def __init__(self, network: Network) -> None:
        self._network, self._flows = network, flows(network)
        self.faults = faults(network, self._flows)

    @functools.cached_property
    def tables(self) -> Tables:
        """Raises the first fault, if there is one."""
        if self.faults:
            raise InputError(str(self.faults[0]))
        return translate(self._network, self._flows)

    @functools.cached_property
    def measuring(self) -> Measuring:
        """Works out the metrics."""
        return Measuring(self._network, self.tables)


@dataclass(frozen=True)
class _Key:
    """Parameters cannot be hashed, but never change. The cache keeps them alive, so their identity stands for them."""

    identity: int
    network: Network = field(compare=False)


def prepared(network: Network) -> Prepared:
    """The preparation of these very parameters."""
    return _prepared(_Key(id(network), network))


@functools.lru_cache(maxsize=64)
def _prepared(key: _Key) -> Prepared:
    return Prepared(key.network)
