"""Named random streams.

A stream depends on the seed, the replication and its name, and never on the option. So all options meet the same
random numbers, and a result does not depend on which worker computed it.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from dss.sampling import seeding
from dss.sampling.distributions import Distribution, Floats, Uniform

_REMEMBERED_DRAWS = 2_000_000

CHANCE = Uniform(low=0, high=1)
"""For choices. It stays random in a run on means, where 0.5 each time would change the routing."""


class Streams:
    """The randomness of one replication. With `means`, every distribution yields its mean, for verification."""

    def __init__(self, seed: int, replication: int, *, means: bool = False) -> None:
        self.seed = seed
        self.replication = replication
        self.means = means
        self._generators: dict[str, Generator] = {}
        self._drawn: dict[tuple[str, Distribution], Floats] = {}

    def restarted(self) -> "Streams":
        """The same streams from their start, for another alternative. Arrays already drawn are shared."""
        again = Streams(self.seed, self.replication, means=self.means)
        again._drawn = self._drawn
        return again

    def generator(self, name: str) -> Generator:
        """The NumPy generator of the stream `name`. Asking again continues the same stream."""
        if name not in self._generators:
            self._generators[name] = self._start(name)
        return self._generators[name]

    def sampler(self, name: str, quantity: Distribution) -> Callable[[], float]:
        """A function that returns the next value of `quantity` from the stream `name`."""
        return self._one_by_one(self.generator(name), quantity).__next__

    def blocks(self, name: str, quantity: Distribution, size: int) -> Iterator[Floats]:
        """The values that `sampler` would give from the start of the stream, `size` at a time."""
        generator = self._start(name)
        while True:
            yield self._sample(generator, quantity, size)

    def draw(self, name: str, quantity: Distribution, count: int) -> Floats:
        """The first `count` values that `sampler` would give, as a read-only array. It does not move the stream."""
        drawn = self._drawn.get((name, quantity))
        if drawn is None or len(drawn) < count:
            drawn = self._sample(self._start(name), quantity, count)
            drawn.flags.writeable = False
            if sum(map(len, self._drawn.values())) > _REMEMBERED_DRAWS:
                self._drawn.clear()
            self._drawn[name, quantity] = drawn
        return drawn[:count]

    def _start(self, name: str) -> Generator:
        return seeding.generator(self.seed, self.replication, name)

    def _sample(self, generator: Generator, quantity: Distribution, count: int) -> Floats:
        if quantity is CHANCE:
            return generator.random(count)
        return np.full(count, quantity.expected()) if self.means else quantity.sample(generator, count)

    def _one_by_one(self, generator: Generator, quantity: Distribution) -> Iterator[float]:
        while True:
            yield from self._sample(generator, quantity, 512).tolist()
