"""The orders in which a queue is served. In all of them, lower priority numbers go first."""

from collections import defaultdict
from collections.abc import Callable
from heapq import heappop, heappush
from typing import Generic, TypeVar

T = TypeVar("T")


class SortedQueue(Generic[T]):
    """First in first out, last in first out, or shortest service first. Tickets are numbered in order of joining."""

    def __init__(self, discipline: str) -> None:
        self._heap: list[tuple[int, float, int, T]] = []
        self._by_service = discipline == "shortest"
        self._direction = -1 if discipline == "lifo" else 1

    def push(self, priority: int, service: float, ticket: int, item: T) -> None:
        heappush(self._heap, (priority, service if self._by_service else ticket * self._direction, ticket, item))

    def pop(self) -> tuple[int, T]:
        return heappop(self._heap)[2:]


class RandomQueue(Generic[T]):
    """Everyone of the most urgent priority has the same chance each time, however long they have waited."""

    def __init__(self, chance: Callable[[], float]) -> None:
        self._chance = chance
        self._waiting: defaultdict[int, list[tuple[int, T]]] = defaultdict(list)

    def push(self, priority: int, service: float, ticket: int, item: T) -> None:
        self._waiting[priority].append((ticket, item))

    def pop(self) -> tuple[int, T]:
        peers = self._waiting[min(priority for priority, waiting in self._waiting.items() if waiting)]
        chosen = int(self._chance() * len(peers))
        peers[chosen], peers[-1] = peers[-1], peers[chosen]
        return peers.pop()
