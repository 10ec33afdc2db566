"""Exact percentiles of the kept samples, by Hoare's selection with a partition that does not branch."""

from dss.models.compiling import inlined, lean_kernel, subroutine
from dss.systems.process.engine.tables import Row, Table


@inlined
def _partition(values: Table, low: int, high: int, pivot: float, equal_too: bool) -> int:
    """Move the values below `pivot` to the front of a range. Returns where they end."""
    for at in range(low, high):
        value = values[at]
        values[at], values[low] = values[low], value
        low += value <= pivot if equal_too else value < pivot
    return low


@subroutine
def _select(values: Table, low: int, high: int, rank: int) -> Row:
    """Put the value of a rank in its place, with none greater before it and none less after it."""
    step = 0
    while True:
        step = (5 * step + 12_345) % 2**31  # No order of the samples, such as a rising one, makes all pivots bad.
        pivot = values[low + step % (high - low)]
        split = _partition(values, low, high, pivot, False)
        if split == low:
            split = _partition(values, low, high, pivot, True)
            if rank < split:
                return pivot
        low, high = (low, split) if rank < split else (split, high)


@lean_kernel
def percentiles(wanted: Table, tallies: Table, samples: Table, found: Table) -> None:
    """Find each `wanted` percentile, interpolated as by `numpy.percentile`. What a tally has not kept is zero."""
    placed = 0
    for index in range(len(wanted)):
        tally, values = tallies[wanted[index].tally], samples[wanted[index].tally]
        placed = placed if index and wanted[index - 1].tally == wanted[index].tally else 0
        place = max(tally.count - 1, 0) * wanted[index].share
        rank, beyond = int(place) - (tally.count - tally.kept), place - int(place)
        found[index] = 0.0
        if 0 <= rank < tally.kept:
            found[index], placed = _select(values, placed, tally.kept, rank), rank
        if beyond and -1 <= rank < tally.kept - 1:
            following = values[rank + 1]
            for at in range(rank + 2, tally.kept):
                following = min(following, values[at])
            found[index] += (following - found[index]) * beyond
