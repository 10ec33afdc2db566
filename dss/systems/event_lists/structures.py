"""An event list: its arrays, and the kernel that works on them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.systems.event_lists import kernel
from dss.systems.event_lists.parameters import MOST_VISITS, EventListParameters
from dss.systems.event_lists.workload import EVENT

# The link comes first so that Numba does not take a node for a kind of event, and warn of it.
NODE = np.dtype([("next", np.int64), ("time", np.float64), ("rank", np.int64)])
RING_ENTRY = np.dtype([("key", np.int64), ("last", np.int64)])
LOG_ENTRY = np.dtype([("released", np.int64), ("visits", np.int64), ("scanned", np.int64)])

_STEPS_BETWEEN_CHECKS = 2048


class EventList:
    """An empty list of the structure that `parameters` name, with room for their pending events."""

    def __init__(self, parameters: EventListParameters) -> None:
        size, mean_delay_s = parameters.pending_events, parameters.delay_s.expected()
        self._kernel: Callable[..., None]
        self.storage: tuple[Any, ...]
        self._keys_per_s = 0.0
        match parameters.structure:
            case "heap":
                self._kernel, self.storage = kernel.replay_heap, (np.zeros(size, EVENT),)
            case "sorted_list":
                self._kernel, self.storage = kernel.replay_sorted_list, (_free_nodes(size),)
            case "calendar_queue":
                buckets = np.full(parameters.buckets or size, kernel.END, np.int64)
                width_s = parameters.bucket_width_s or 3 * mean_delay_s / size
                self._keys_per_s = 1 / width_s
                self._kernel, self.storage = kernel.replay_calendar, (_free_nodes(size), buckets, width_s)
            case "digest_queue":
                ring = np.zeros(parameters.ring_size, RING_ENTRY)
                self._keys_per_s = parameters.digest_keys_per_delay / mean_delay_s
                self._kernel, self.storage = kernel.replay_digest, (_free_nodes(size), ring, self._keys_per_s)
        self._state = np.zeros(kernel.ENTRIES + 1, np.int64)
        self._state[kernel.HEAD] = kernel.END
        self._visits = 0

    @property
    def memory_bytes(self) -> int:
        return sum(part.nbytes for part in self.storage if isinstance(part, np.ndarray))

    def replay(self, steps: NDArray[np.void]) -> NDArray[np.void]:
        """Carry out steps, and return a log entry for each. They must not overfill the list or remove from nothing."""
        if not steps["time"].max() * self._keys_per_s < 2**61:
            raise InputError(
                "the events lie too far ahead to number their buckets or keys. "
                "Shorten delay_s or beat_s, widen bucket_width_s, or lower digest_keys_per_delay."
            )
        log = np.zeros(len(steps), LOG_ENTRY)
        # A badly set calendar or digest is as slow as a plain list, and a kernel cannot be interrupted.
        for start in range(0, len(steps), _STEPS_BETWEEN_CHECKS):
            part = slice(start, start + _STEPS_BETWEEN_CHECKS)
            self._kernel(steps[part], log[part], self._state, *self.storage)
            self._visits += int(log["visits"][part].sum() + log["scanned"][part].sum())
            if self._visits > MOST_VISITS:
                raise InputError(
                    f"the event list passed the limit of {MOST_VISITS:,} visits. "
                    "Lower pending_events or holds, or suit the buckets or the digest to the delays."
                )
        return log


def _free_nodes(size: int) -> NDArray[np.void]:
    nodes = np.zeros(size, NODE)
    nodes["next"] = np.arange(1, size + 1)
    return nodes
