"""What each sensor site sees: Table 2 of Kotenko, Konovalov and Shorov (2012), best placed first."""

from typing import NamedTuple

CHAT_CHANNELS = (10, 9)
"""The members of the two legitimate channels."""


class Sensor(NamedTuple):
    """A place in the network from which the control channel can be watched."""

    site: str
    visibility: float
    """The share of the control channel's members that it sees."""
    chat: tuple[int, ...] = ()
    """The legitimate channels that it sees, by their size."""


SENSORS = (
    Sensor("sas17", 0.9791, CHAT_CHANNELS),
    Sensor("tas0", 0.9582, CHAT_CHANNELS),
    Sensor("tas4", 0.2682, CHAT_CHANNELS),
    Sensor("tas2", 0.26, CHAT_CHANNELS),
    Sensor("sas1", 0.15, CHAT_CHANNELS),
    Sensor("sas18", 0.0727),
    Sensor("sas26", 0.0545, CHAT_CHANNELS[:1]),
    Sensor("sas11", 0.0545),
    Sensor("tas8", 0.0527, CHAT_CHANNELS[:1]),
    Sensor("tas5", 0.0527),
    Sensor("sas20", 0.0509, CHAT_CHANNELS[:1]),
    Sensor("sas13", 0.05),
)
