"""A process model as tables of numbers, which both engines run.

A row refers to another by its index, or by `NONE`. A pair of fields `x` and `x_end` is a range of rows. Fields that
are not set by the translation start at 0 or `NONE`, and hold the compiled engine's state.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dss.common.errors import KeyPath
from dss.sampling import Distribution
from dss.systems.process.engine.codes import NONE

Row = Any
Table = Any
"""A NumPy array of records, whose fields are read as attributes."""


class Layout:
    """The fields of a table. `links` start at `NONE`, the others at 0."""

    def __init__(self, *, links: str = "", integers: str = "", floats: str = "") -> None:
        kinds = ((links, np.int64, NONE), (integers, np.int64, 0), (floats, np.float64, 0.0))
        self.dtype = np.dtype((np.record, [(name, kind) for names, kind, _ in kinds for name in names.split()]))
        self.defaults = {name: default for names, _, default in kinds for name in names.split()}

    def table(self, rows: list[dict[str, Any]]) -> Table:
        """A table of `rows`, with the default for each field that a row leaves out."""
        return np.array([tuple((self.defaults | row).values()) for row in rows], self.dtype)


VALUE = Layout(links="stream attribute", integers="terms terms_end signed", floats="number low high")
"""The next draw of a stream; or else the result of some terms; or else a number. Terms that only ask whether an
`attribute` lies from `low` to `high` are given in that form too."""
TERM = Layout(integers="operation index", floats="number")
"""`index` is that of an attribute, a stock or a meter."""
ITEM = Layout(links="target value", integers="count keep", floats="bound")
"""One member of any list: an attribute or a stock with its value, a pool with a count, a step with its share."""
OPTION = Layout(integers="items items_end")
"""Servers that are taken together. A station with `needs_any` has one option for each."""
RULE = Layout(links="condition", integers="shortest items items_end")
"""The items are next steps, each with the sum of the shares up to it as its bound."""
STEP = Layout(
    links="station service patience priority lottery peer chance always",
    integers="simple lap sets sets_end takes takes_end gives gives_end rules rules_end pieces pieces_end",
    floats="last_drawn",
)
"""One class at one station. With no station it is a source's entry. `always` is the next step, if all take the same.
For `simple`, see `compiled.simple_visits`."""
STATION = Layout(
    links="pool first_gathered last_gathered",
    integers="index meter group discipline limit blocks preempts seizes batch join queue gate gathered "
    "options options_end releases releases_end opens opens_end closes closes_end",
)
"""After the model's own stations comes one for the repairs of each pool that breaks down. Those who wait for its
servers stand in `queue`, and those who are blocked by it in `gate`. If it asks for just one server, that is of `pool`,
and it `seizes` it or not."""
GROUP = Layout(links="stock pool next", integers="index stations stations_end changed waiting")
"""Stations that compete for the same servers, directly or through others; or else one stock. It has a `pool` if all
its visits are simple."""
POOL = Layout(
    links="tally first_idle last_idle",
    integers="index meter group overtime preemptive pauses closing rostered on_duty units units_end roster roster_end",
)
"""`closing` is the fewest servers with which every customer can be served after the horizon."""
UNIT = Layout(links="holder next_held next_idle previous_idle", integers="index pool state on_duty broken keep")
"""One server."""
FAILURE = Layout(integers="pool units units_end up_time step")
"""Servers that break down together, and the step that repairs them."""
STOCK = Layout(
    links="lead_time timer",
    integers="index meter group policy top_up takers givers due orders",
    floats="level since rate capacity below up_to review on_order wanted",
)
"""`level` is negative when there is a backlog. A stock with no `lead_time` is never reordered."""
SOURCE = Layout(links="step times group tally", integers="meter population most open created")
"""After the model's own sources comes one row for repairs. A class that is not `open` never leaves."""

METER = Layout(floats="count area")
"""What it has added up by a time is `area` + `count` × that time."""
TALLY = Layout(integers="count on_time lost reneged kept", floats="total squares most lost_total")
"""Only the first `Tables.sampled` tallies need `squares` and `most`, and keep what is not zero for percentiles."""
PERCENTILE = Layout(integers="tally", floats="share")
"""One that the metrics need. Those of a tally stand together, with rising shares."""
EVENT = Layout(integers="code source number piece place", floats="time value")


class Stream(NamedTuple):
    """Random numbers of one kind. `expected` is about how many a replication uses."""

    name: str
    quantity: Distribution
    expected: float
    rates: tuple[float, ...] | None = None
    """For a source, whose stream gives times of arrival: empty if `quantity` is the gap, else its rate by period."""
    stretch: float = 1.0
    """Multiplies the gaps of a distribution that cannot be scaled exactly."""


@dataclass(frozen=True, eq=False)
class Tables:
    """Everything that an engine needs to know of a model."""

    values: Table
    terms: Table
    items: Table
    options: Table
    rules: Table
    steps: Table
    stations: Table
    groups: Table
    pools: Table
    units: Table
    failures: Table
    stocks: Table
    sources: Table
    percentiles: Table
    streams: list[Stream]
    attributes: list[float]
    """First values: of the model's own, of drawn amounts, and of each stretch's start (negative until it begins)."""
    stretches: range
    """The items of the stretches that end on leaving: the tally as target, the condition, the attribute as count."""
    arrival_stretches: range
    """The items of those that start on arrival, with the attribute as target."""
    meters: int
    tallies: int
    sampled: int
    """The tallies are each station's waits; all waits, all stays and each stretch; and after these, the rest."""
    period_tally: int
    horizon: float
    warm_up: float
    target_wait: float
    period: float
    periods: int
    can_deadlock: bool
    pool_names: list[str]
    station_names: list[str]
    value_places: dict[int, KeyPath]
    """Where each expression stands in the parameters."""
