"""Four ways to keep a simulator's pending events, compared on one workload."""

from dss.systems.event_lists.model import EventLists

__all__ = ["EventLists"]
