"""Lays a diagram out in layers from left to right (Sugiyama, Tagawa and Toda, 1981), and curves its links."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import count, product
from statistics import fmean

import numpy as np

from dss.models.diagram import Diagram, Point

Pairs = Sequence[tuple[str, str]]

_COLUMNS_IN_A_ROW = 9
_LONG_LOOP = 4
_SWEEPS = 4
_MOST_CURVED = 1_000
_FULL_BEND = 560  # A link that is longer than this many pixels bows no further.
_BENDS = (0.0, 0.12, -0.12, 0.22, -0.22, 0.34, -0.34)
_CLEARANCE = {"box": (72, 40), "pill": (72, 34), "tank": (52, 50), "circle": (32, 32), "bar": (18, 32), "point": (9, 9)}


def laid_out(diagram: Diagram, fixed: Mapping[str, Point], step: Point, aside: Collection[str] = ()) -> Diagram:
    """The diagram with a position for every node. Those in `fixed` stay where they are.

    `step` is the distance between columns and between rows. Nodes in `aside`, such as resources, are no part of the
    flow, and stand near their neighbours.
    """
    names = [node.name for node in diagram.nodes]
    pairs = [(link.source, link.target) for link in diagram.links if link.source != link.target]
    placed = {name: fixed[name] for name in names if name in fixed}
    flow = [name for name in names if name not in placed and name not in aside]
    if len(flow) > len(placed):
        top = max((y + 2 * step[1] for _, y in placed.values()), default=step[1])
        starts = {node.name for node in diagram.nodes if node.tokens}
        cells = _in_layers(flow, pairs, starts, step[0] / step[1])
        placed |= {name: (round((x + 1) * step[0]), round(top + y * step[1])) for name, (x, y) in cells.items()}
    _beside_neighbours([name for name in names if name not in placed], pairs, placed, step)
    nodes = [replace(node, x=placed[node.name][0], y=placed[node.name][1]) for node in diagram.nodes]
    return replace(diagram, nodes=nodes)


def positions(diagram: Diagram) -> dict[str, Point]:
    """Each node's position, by its name."""
    return {node.name: (node.x, node.y) for node in diagram.nodes}


def bends(diagram: Diagram) -> list[float]:
    """How far each link bows to its right, as a share of its length: enough to clear other nodes and its twins."""
    at = {node.name: index for index, node in enumerate(diagram.nodes)}
    points = np.array([(node.x, node.y) for node in diagram.nodes], float)
    room = np.array([_CLEARANCE[node.shape] for node in diagram.nodes], float)
    twins = Counter(frozenset((link.source, link.target)) for link in diagram.links)
    earlier: Counter[tuple[str, str]] = Counter()
    found = []
    for link in diagram.links:
        ends, choices = [at[link.source], at[link.target]], list(_BENDS)
        if twins[frozenset((link.source, link.target))] > 1:
            choices = [bend + 0.1 * earlier[link.source, link.target] for bend in _BENDS if bend > 0]
            earlier[link.source, link.target] += 1
        choices = [bend * min(1, _FULL_BEND / max(math.dist(*points[ends]), 1)) for bend in choices]
        if len(diagram.links) <= _MOST_CURVED:
            choices = [_clearest(ends, choices, points, room)]
        found.append(choices[0])
    return found


def curve(start: np.ndarray, end: np.ndarray, bend: float, shares: np.ndarray) -> np.ndarray:
    """Points at `shares` of the way along a link, which is a parabola."""
    along, share = end - start, shares[:, None]
    return np.asarray(start + share * along + 4 * bend * share * (1 - share) * np.array([-along[1], along[0]]))


def _clearest(ends: list[int], choices: list[float], points: np.ndarray, room: np.ndarray) -> float:
    """The first of the bends that crosses fewest nodes."""
    start, end = points[ends]
    near = np.hypot(*(points - (start + end) / 2).T) < 0.6 * math.dist(start, end) + room[:, 0]
    near[ends] = False
    shares, crossed = np.linspace(0.05, 0.95, 30), []
    for bend in choices if near.any() else ():
        inside = np.abs(curve(start, end, bend, shares)[:, None] - points[near]) < room[near]
        crossed.append(inside.all(axis=2).any(axis=0).sum())
        if not crossed[-1]:
            break
    return choices[int(np.argmin(crossed or [0]))]


def _in_layers(names: list[str], pairs: Pairs, starts: Collection[str], shape: float) -> dict[str, Point]:
    """A column and a row for each node. A long flow is folded, and every second fold runs backwards.

    A node that only closes a long loop is left out, to stand half way back.
    """
    known = set(names)
    pairs = [(source, target) for source, target in pairs if source in known and target in known]
    forward = _without_cycles(names, pairs, starts)
    columns = _columns(names, forward)
    column_of = {name: x for x, column in enumerate(columns) for name in column}
    closing = {a for a, b in pairs if column_of[a] - column_of[b] >= _LONG_LOOP} - {a for a, _ in forward}
    columns = _ordered([kept for column in columns if (kept := [n for n in column if n not in closing])], pairs)
    tallest = max(map(len, columns))
    width = max(_COLUMNS_IN_A_ROW, math.ceil(math.sqrt(2 * len(columns) * (tallest + 0.5) / shape)))
    cells, top = {}, 0.0
    for fold, first in enumerate(range(0, len(columns), width)):
        band = columns[first : first + width]
        height = max(map(len, band))
        for x, column in enumerate(band):
            for row, name in enumerate(column):
                cells[name] = (float(width - 1 - x if fold % 2 else x), top + row + (height - len(column)) / 2)
        top += height + 0.5
    return cells


def _without_cycles(names: list[str], pairs: Pairs, starts: Collection[str]) -> Pairs:
    """Drops each link inside a loop that leads no further from the start of the flow."""
    from scipy.sparse import coo_array, csgraph

    number = {name: index for index, name in enumerate(names)}
    ends = np.array([(number[source], number[target]) for source, target in pairs], np.intp).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(names), len(names)))
    _, loop = csgraph.connected_components(graph, connection="strong")
    onward = _neighbours(pairs, both=False)
    fed = {target for _, target in pairs}
    depth: dict[str, int] = {}
    rest = sorted(fed.intersection(names), key=lambda name: (name not in starts, number[name]))
    for roots in ([name for name in names if name not in fed], *([name] for name in rest)):
        queue = [root for root in roots if root not in depth]
        depth |= dict.fromkeys(queue, 0)
        for name in queue:
            fresh = [target for target in dict.fromkeys(onward[name]) if target not in depth]
            depth |= dict.fromkeys(fresh, depth[name] + 1)
            queue += fresh
    return [(a, b) for a, b in pairs if loop[number[a]] != loop[number[b]] or depth[a] < depth[b]]


def _columns(names: list[str], pairs: Pairs) -> list[list[str]]:
    """Each node stands right of all that feed it. One that nothing feeds stands just before the first that it feeds."""
    before, onward = _neighbours([(b, a) for a, b in pairs], both=False), _neighbours(pairs, both=False)
    column: dict[str, int] = {}
    for name in TopologicalSorter({name: before[name] for name in names}).static_order():
        column[name] = max((column[other] + 1 for other in before[name]), default=0)
    columns: list[list[str]] = [[] for _ in range(max(column.values()) + 1)]
    for name in names:
        late = min((column[other] - 1 for other in onward[name]), default=0)
        columns[column[name] if before[name] else late].append(name)
    return columns


def _ordered(columns: list[list[str]], pairs: Pairs) -> list[list[str]]:
    """Sorts each column by the mean row of its nodes' neighbours, so that few links cross."""
    near = _neighbours(pairs, both=True)
    row = {name: index - len(column) / 2 for column in columns for index, name in enumerate(column)}
    for sweep in range(_SWEEPS + 1):
        done: set[str] = set()
        for column in columns[:: -1 if sweep % 2 else 1]:
            wanted = {name: fmean([row[n] for n in near[name] if n in done] or [row[name]]) for name in column}
            column.sort(key=wanted.__getitem__)
            row |= {name: index - len(column) / 2 for index, name in enumerate(column)}
            done.update(column)
    return columns


def _beside_neighbours(names: list[str], pairs: Pairs, placed: dict[str, Point], step: Point) -> None:
    """Puts each node in the free cell nearest to its neighbours, or else in rows below everything."""
    near = _neighbours(pairs, both=True)
    taken: set[tuple[int, int]] = set()

    def take(x: float, y: float) -> None:
        """Cells are half a step apart, and a node fills those that are less than a step away."""
        across, down = (range(math.floor(2 * at - 1), math.ceil(2 * at + 1) + 1) for at in (x / step[0], y / step[1]))
        taken.update(product(across, down))

    for point in placed.values():
        take(*point)
    left = min((x for x, _ in placed.values()), default=step[0])
    bottom = max((y for _, y in placed.values()), default=0) + step[1]
    loose, across = count(), max(_COLUMNS_IN_A_ROW // 2, math.isqrt(len(names)))
    for name in names:
        if anchors := [placed[other] for other in near[name] if other in placed]:
            x, y = np.mean(anchors, axis=0)
        else:
            row, column = divmod(next(loose), across)
            x, y = left + column * step[0], bottom + row * step[1]
        column, row = round(2 * x / step[0]), round(2 * y / step[1])
        cells = ((column + side, row + up * away) for away in count() for up in (1, -1) for side in (0, 1, -1))
        column, row = next(cell for cell in cells if cell not in taken)
        placed[name] = round(column * step[0] / 2), round(row * step[1] / 2)
        take(*placed[name])


def _neighbours(pairs: Pairs, *, both: bool) -> defaultdict[str, list[str]]:
    found: defaultdict[str, list[str]] = defaultdict(list)
    for source, target in pairs:
        found[source].append(target)
        if both:
            found[target].append(source)
    return found
