"""The materials and the classes of vessel of any bulk fleet."""

import math
from typing import Any, Self

from pydantic import model_validator

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount, listing, number
from dss.models.parameters import Parameters, parameter
from dss.systems.bulk_fleet.terms import MOST_T, MOST_VESSELS, Days, FleetTerms, Prices, Route, VesselClass, price

MOST_KINDS = 50
"""Of materials, and of classes of vessel."""
_SHARES_TOLERANCE = 1e-6


def _own_price(label: str, per: str) -> Any:
    help = "For one vessel of this class. Not set: the figure for the whole fleet."
    return parameter(None, label, unit=f"US$ {per}", help=help, external=True, ge=0, le=1e9)


# fmt: off
class Material(Parameters):
    """Something that the plant uses, with the route that it comes by and the yard that it is kept in."""

    share: float | None = parameter(
        None, "Share", help="Its share of demand, from 0 to 1. One material may leave it out, and takes the rest.",
        usual=(0, 1), ge=0, le=1)
    capacity_t: float = parameter(..., "Yard", unit="t", help="Room for it at the plant.", ge=0, le=MOST_T)
    sail_days: Days = parameter(..., "Sailing", unit="days", help="Each way.", external=True)
    queue_days: Days = parameter(0, "Queue", unit="days", help="At the terminal, at queue level 1.", external=True)
    load_days: Days = parameter(1, "Loading", unit="days", help="For one cargo.", external=True)
    mooring_usd: float = price(30_000, "Mooring", "a call", "Dues, pilots and tugs at the terminal.")


class Vessels(Parameters):
    """A class of vessel, and how many of it are in the fleet."""

    vessels: int = parameter(1, "Vessels", help="0 leaves the class out.", usual=(0, 5), ge=0, le=MOST_VESSELS)
    cargo_t: float = parameter(
        ..., "Cargo", unit="t", help="What one carries. It fetches only materials whose yards can hold that much.",
        ge=1, le=MOST_T)
    chartered: bool = parameter(
        False, "Chartered",
        help="Hired for the whole horizon: the plant pays hire, fuel and mooring, and loses no time to dockings.")
    sailing_factor: float = parameter(
        1, "Sailing factor", help="Multiplies the routes' sailing times: 1.1 takes 10% longer.",
        usual=(0.7, 1.5), ge=0.01, le=100)
    handling_factor: float = parameter(
        1, "Handling factor", help="Multiplies the times for loading and unloading, as a larger cargo would.",
        usual=(0.5, 2), ge=0.01, le=100)
    vessel_price_musd: float | None = _own_price("Price", "M")
    charter_usd_per_day: float | None = _own_price("Charter hire", "a day")
    sea_fuel_usd_per_day: float | None = _own_price("Fuel at sea", "a day")
    port_fuel_usd_per_day: float | None = _own_price("Fuel in port", "a day")
    running_usd_per_day: float | None = _own_price("Running cost", "a day")


class _Supply(Parameters):
    materials: dict[str, Material] = parameter(
        {"ore": {"share": 1, "capacity_t": 600_000, "sail_days": 4, "queue_days": 1.5, "load_days": 1.5}}, "Materials",
        help="The plant uses all of them at once, in their shares, and stops when any runs out.",
        min_length=1, max_length=MOST_KINDS)
    fleet: dict[str, Vessels] = parameter(
        {"vessel": {"vessels": 2, "cargo_t": 120_000}}, "Fleet", help="The classes of vessel, owned or chartered.",
        min_length=1, max_length=MOST_KINDS)
# fmt: on


class BulkParameters(FleetTerms, _Supply):
    """Any number of materials, fetched by any classes of vessel."""

    def routes(self) -> list[Route]:
        rest = 1 - self._stated_shares()
        rest = rest if rest > _SHARES_TOLERANCE else 0.0
        routes = []
        for key, each in self.materials.items():
            name, share = key.replace("_", " "), rest if each.share is None else each.share
            times = each.sail_days, each.queue_days, each.load_days
            routes.append(Route(key, name, name, share, each.capacity_t, *times, each.mooring_usd))
        return routes

    def classes(self) -> list[VesselClass]:
        shared, classes = self.prices(), []
        for key, each in self.fleet.items():
            if each.vessels:
                own = (getattr(each, name) for name in Prices._fields)
                prices = Prices(*[b if a is None else a for a, b in zip(own, shared, strict=True)])
                factors = each.sailing_factor, each.handling_factor
                classes.append(VesselClass(key, each.vessels, each.cargo_t, prices, each.chartered, *factors))
        return classes

    def _stated_shares(self) -> float:
        return math.fsum(material.share or 0 for material in self.materials.values())

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        self._check_names()
        self._check_shares()
        self._check_cargoes()
        self.check_voyages()
        return self

    def _check_names(self) -> None:
        for section, names in (("materials", self.materials), ("fleet", self.fleet)):
            seen: dict[str, str] = {}
            for name in names:
                plain = " ".join(name.replace("_", " ").casefold().split())
                if not plain or "." in name or len(name) > limits.NAME_LENGTH:
                    message = f"a name in {section} needs 1 to {limits.NAME_LENGTH} characters, and no full stop."
                    raise InputError(message, path=(section, name))
                if seen.setdefault(plain, name) != name:
                    message = f"'{seen[plain]}' and '{name}' in {section} would look alike. Rename one."
                    raise InputError(message, path=(section, name))

    def _check_shares(self) -> None:
        unstated = [name for name, material in self.materials.items() if material.share is None]
        if len(unstated) > 1:
            message = (
                f"{listing(f'materials.{name}.share' for name in unstated)} are missing. Only one may be left out."
            )
            raise InputError(message, path=("materials", unstated[1]))
        total = self._stated_shares()
        if total > 1 + _SHARES_TOLERANCE or (total < 1 - _SHARES_TOLERANCE and not unstated):
            stated = [(name, each.share) for name, each in self.materials.items() if each.share is not None]
            shares = listing(f"materials.{name}.share is {share:.7g}" for name, share in stated)
            remedy = "Lower one." if unstated else "Change one, or leave one out to let it take the rest."
            raise InputError(f"the shares add up to {total:.7g}, not 1: {shares}. {remedy}", path=("materials",))

    def _check_cargoes(self) -> None:
        classes, routes = self.classes(), [route for route in self.routes() if route.share]
        vessels = sum(each.vessels for each in classes)
        if not 1 <= vessels <= MOST_VESSELS:
            key = f"fleet.{next(iter(self.fleet))}.vessels"
            message = f"the fleet has {number(vessels)} vessels, and needs 1 to {MOST_VESSELS}. Change {key}."
            raise InputError(message, path=("fleet",))
        largest = max(routes, key=lambda route: route.capacity_t)
        for each in classes:
            if each.cargo_t > largest.capacity_t:
                raise InputError(
                    f"a cargo of {amount(each.cargo_t, 't')} fits no yard: the largest holds "
                    f"{amount(largest.capacity_t, 't')}. Lower fleet.{each.name}.cargo_t or raise "
                    f"materials.{largest.key}.capacity_t.",
                    path=("fleet", each.name, "cargo_t"),
                )
        smallest = min(classes, key=lambda each: each.cargo_t)
        for route in routes:
            if route.capacity_t < smallest.cargo_t:
                raise InputError(
                    f"the {route.name} yard holds {amount(route.capacity_t, 't')}, so it can never take even the "
                    f"smallest cargo, of {amount(smallest.cargo_t, 't')}. Raise materials.{route.key}.capacity_t or "
                    f"lower fleet.{smallest.name}.cargo_t.",
                    path=("materials", route.key, "capacity_t"),
                )
