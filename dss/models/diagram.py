"""A system as nodes and links. The canvas edits it, and a replay moves over it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]
Shape = Literal["box", "pill", "circle", "bar", "tank", "point"]


@dataclass(frozen=True)
class Node:
    """A place in the system. Its centre is (x, y) in pixels with y downwards; neighbours are best 170 or more apart.

    A box suits a station or a berth, a pill a source or a pool, and a tank a stock. Circles and bars are a Petri net's
    places and transitions. A point is only its label, such as an anchorage.
    """

    name: str
    x: float = 0
    y: float = 0
    shape: Shape = "box"
    label: str = ""
    """Shown in place of the name."""
    note: str = ""
    """A short second line, such as "2 servers"."""
    colour: str = ""
    """As "#0072B2". The default is grey, and solid for a bar."""
    tokens: int = 0
    """Dots inside a circle."""
    fault: str = ""
    """What must be mended here."""
    details: str = ""
    """Shown on hover."""


@dataclass(frozen=True)
class Link:
    """An arrow between two nodes. A dashed one is a use and not a flow; an inhibitor ends in a ring."""

    source: str
    target: str
    label: str = ""
    style: Literal["solid", "dashed", "inhibitor"] = "solid"


@dataclass(frozen=True)
class Diagram:
    """Nodes, each with a name of its own, and the links between them."""

    nodes: Sequence[Node]
    links: Sequence[Link] = ()
