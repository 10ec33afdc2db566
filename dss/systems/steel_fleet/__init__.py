"""A steel plant's ore fleet and stockyards, after Brito, Silva, Trevisan and Botter (2012)."""

from dss.systems.steel_fleet.model import SteelFleet
from dss.systems.steel_fleet.parameters import FleetParameters

__all__ = ["FleetParameters", "SteelFleet"]
