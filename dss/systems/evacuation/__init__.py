"""A crowd leaving a room, by discrete elements (Lim and Lim, "Human Evacuation Modeling", 2012)."""

from dss.systems.evacuation.model import Evacuation

__all__ = ["Evacuation"]
