"""Time-weighted statistics for models written in Python."""

from collections.abc import Sequence


class TimeAverages:
    """Counts that change in steps, with their integrals and means over the time after a warm-up."""

    def __init__(self, initial: Sequence[int], warm_up: float) -> None:
        self.now = list(initial)
        self._warm_up = warm_up
        self._offsets = [0.0] * len(initial)

    def add(self, time: float, index: int, count: int) -> None:
        """Change a count by `count` from `time` on."""
        self.now[index] += count
        if time > self._warm_up:  # `area` takes the present count to have held all along.
            self._offsets[index] += count * (time - self._warm_up)

    def area(self, index: int, end: float) -> float:
        """A count's integral from the warm-up to `end`, which is no earlier than its last change."""
        return max(0.0, self.now[index] * (end - self._warm_up) - self._offsets[index])

    def mean(self, index: int, end: float) -> float:
        """A count's mean over the same time."""
        return self.area(index, end) / (end - self._warm_up)
