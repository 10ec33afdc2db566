"""The arrays in which the compiled engine keeps a replication."""

from typing import NamedTuple

from dss.systems.process.engine.tables import Layout, Table

# What an entity does next. Customers and repairs go through those before ROSTER; the rest keep the model's own times.
ARRIVE, REQUEST, TAKE, START, WORK, FINISH, GIVE, ROUTE, MOVE, GIVE_UP, LEAVE, CLOSE = range(12)
ROSTER, CLOSING, POPULATE, SOURCE, RUN, FAIL, REVIEW, THRESHOLD, DELIVER, GATHERED, DORMANT = range(12, 23)

ENTITY = Layout(
    links="step next members using keeping queue failure in_front behind",
    integers="index phase source number piece piece_count original pieces gathered weight outcome open visited "
    "admitted started held_up destination cursor slot ticket subject",
    floats="arrived reached since waited remaining patience priority order rank turn amount",
)
"""A customer, a piece of one, a repair, or the timer of a source, roster or stock (its `subject`).

`using` and `keeping` start the lists of the servers that it has for this station and for longer. `members` starts the
list, linked by `next`, of those in its batch; or, for an original that is split, of its pieces that wait at a join.
"""
TIMER = Layout(integers="key", floats="time")
"""Entity i has the timers 2i, for its next phase, and 2i + 1, for its patience. That number is in the lowest bits of
the `key`, and above them is the order in which the timer was set."""
TIMER_BITS = 24
SOON = 32
"""The sorted list of timers holds fewer than this."""
LISTED = -2
"""For a timer in that list, in place of its slot in the heap."""
QUEUE = Layout(links="head tail", integers="length in_heap")
STREAM = Layout(integers="start next end segments segments_end summed", floats="so_far")
"""Its block of `draws`. With `segments` the kernel draws it, and if it is `summed` gives the sum `so_far`."""
SEGMENT = Layout(floats="bound low width")
"""A uniform number u gives `low` + `width` × u of the first segment whose share of the last `bound` is above u."""
CLOCK = Layout(
    links="current free first_changed last_changed",
    integers="status place source soon later scheduled tickets allocated live spare spawning to_spawn open budget "
    "draining closing grace moved logged log_room entity_room pools longest_queue sampled most_kept "
    "all_tally period_tally periods stretches stretches_end arrival_stretches arrival_stretches_end",
    floats="now until number last_departure horizon warm_up target_wait period",
)
"""The one row of a run's counters and settings. `place`, `source` and `number` explain a `status` that halts it."""


class State(NamedTuple):
    """The tables of the model, then those of the run."""

    values: Table
    terms: Table
    items: Table
    options: Table
    rules: Table
    failures: Table
    steps: Table
    stations: Table
    groups: Table
    pools: Table
    units: Table
    stocks: Table
    sources: Table
    clock: Table
    entities: Table
    attributes: Table
    """A row for each entity, after one of first values."""
    soon: Table
    """The earliest timers, from the last of them to the first, after a row whose time is NaN."""
    later: Table
    """A binary heap of the other timers."""
    slots: Table
    """Where each timer stands."""
    queues: Table
    queued: Table
    """For each queue, a binary heap of the entities that came out of turn."""
    streams: Table
    segments: Table
    seeds: Table
    draws: Table
    stack: Table
    meters: Table
    tallies: Table
    samples: Table
    log: Table
