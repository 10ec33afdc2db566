"""What the kernel measures: meters over time, tallies of observations, and the events of a trace."""

from dss.models.compiling import inlined
from dss.systems.process.engine.codes import LOST, RENEGED, RUNNING, SERVED, UPKEEP
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Row


@inlined
def change(meter: Row, step: float, now: float) -> None:
    """Add to a meter's count, from now on."""
    meter.area -= step * now
    meter.count += step


@inlined
def ask_for_upkeep(clock: Row) -> None:
    """Return to Python after this phase, for more draws or more room."""
    if clock.status == RUNNING:
        clock.status = UPKEEP


@inlined
def observe(s: State, index: int, value: float, outcome: int) -> None:
    """Count a time. That of someone who was turned away is left out of the statistics."""
    clock, tally = s.clock[0], s.tallies[index]
    if outcome == LOST:
        tally.lost += 1
        tally.lost_total += value
        return
    tally.count += 1
    tally.reneged += outcome == RENEGED
    tally.on_time += (outcome == SERVED) & (value <= clock.target_wait)
    tally.total += value
    if value > 0 and index < clock.sampled:
        tally.squares += value * value
        tally.most = max(tally.most, value)
        s.samples[index, tally.kept] = value
        tally.kept += 1
        if tally.kept > clock.most_kept:
            ask_for_upkeep(clock)


@inlined
def note(s: State, code: int, entity: Row, place: int, value: float) -> None:
    """Add an event to the trace, if one is kept and it has room."""
    clock = s.clock[0]
    if clock.logged < clock.log_room:
        event = s.log[clock.logged]
        event.time, event.code, event.place, event.value = clock.now, code, place, value
        event.source, event.number, event.piece = entity.source, entity.number, entity.piece
        clock.logged += 1
