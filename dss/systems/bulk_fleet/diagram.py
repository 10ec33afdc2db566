"""The system as a drawing, for its editor and its replay."""

from dss.common import plotting
from dss.common.formatting import amount
from dss.models.diagram import Diagram, Link, Node, Shape
from dss.systems.bulk_fleet.recording import capitalised
from dss.systems.bulk_fleet.terms import FleetTerms, Route

PLANT, ANCHORAGE, IDLE, DOCK = "Plant", "Anchorage", "Waiting for orders", "Dry dock"
_ROW = 120


def terminal(route: Route) -> str:
    """The name of the node at which a material is loaded."""
    return f"{capitalised(route.name)} terminal"


def yard(route: Route) -> str:
    """The name of the node at which a material is kept."""
    return f"{capitalised(route.name)} yard"


def berths(p: FleetTerms) -> list[str]:
    """The names of the berths, as many as the fleet can fill."""
    return [f"Berth {index + 1}" for index in range(min(p.berths, sum(each.vessels for each in p.classes())))]


def diagram(p: FleetTerms) -> Diagram:
    """From left to right: the terminals, the anchorage, the berths, the yards and the plant."""
    used = [(route, plotting.colour(index)) for index, route in enumerate(p.routes()) if route.share]
    quay = berths(p)

    def node(name: str, x: float, row: int, rows: int, shape: Shape, note: str = "", colour: str = "") -> Node:
        return Node(name, x, (row - (rows - 1) / 2) * _ROW, shape, note=note, colour=colour)

    nodes = [node(ANCHORAGE, 250, 0, 1, "point"), node(PLANT, 760, 0, 1, "box")]
    nodes += [node(berth, 420, row, len(quay), "box") for row, berth in enumerate(quay)]
    nodes += [node(IDLE, 250, len(quay), len(quay), "point")]
    if p.docking_interval_years and not p.charter and not all(each.chartered for each in p.classes()):
        nodes += [node(DOCK, 420, len(quay), len(quay), "pill")]
    links = [Link(ANCHORAGE, berth) for berth in quay]
    for row, (route, colour) in enumerate(used):
        away = f"{amount(route.sail.expected(), 'days', 2)} away"
        nodes += [
            node(terminal(route), 0, row, len(used), "box", away, colour),
            node(yard(route), 595, row, len(used), "tank", colour=colour),
        ]
        links += [Link(terminal(route), ANCHORAGE), Link(yard(route), PLANT)]
        links += [Link(berth, yard(route)) for berth in quay]
    return Diagram(nodes, links)
