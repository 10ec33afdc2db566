"""The roll shop: a roll's way from the stand-by area through grinding and texturing, and back."""

from collections.abc import Callable
from statistics import fmean

from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.coupling import Message, Side
from dss.systems.rolling_mill.grinding import Grinder, GrindingCell
from dss.systems.rolling_mill.parameters import ROLL_TYPES, WEEK_MIN, MillParameters, RollType
from dss.systems.rolling_mill.resources import Process, Slots, Tally


class Shop(Side):
    """Regrinds each worn roll that arrives, and hands back full sets when the mill has room for them."""

    def __init__(self, parameters: MillParameters, streams: Streams, trace: Trace) -> None:
        super().__init__(parameters)
        env, self.trace = self.env, trace
        since = parameters.warm_up_weeks * WEEK_MIN
        self._work_min = streams.sampler("work-roll grinding", parameters.work_grinding_min)
        self._borrowed_min = streams.sampler("borrowed grinding", parameters.borrowed_grinding_min)
        self._intermediate_min = streams.sampler("intermediate-roll grinding", parameters.intermediate_grinding_min)
        self._texturing_min = streams.sampler("texturing", parameters.texturing_min)
        self._crane_min = streams.sampler("crane moves", parameters.crane_move_min)
        self._loader_min = streams.sampler("loader moves", parameters.loader_move_min)
        self.crane, self.loader = Slots(env, 1, since), Slots(env, 1, since)
        self.cell = GrindingCell(env, parameters)
        self.texturing = Slots(env, parameters.texturing_machines, since)
        self._idle_texturing = [f"Texturing machine {n}" for n in range(parameters.texturing_machines, 0, -1)]
        self._entry = Slots(env, parameters.entry_slots, free=0)  # It counts the rolls there, to catch an overflow.
        self._before, self._after = ({w: Slots(env, parameters.exchange_slots) for w in (True, False)} for _ in "ab")
        self.rolls = {k: k.batch * (parameters.fresh_at_start(k) - parameters.racked_at_start(k)) for k in ROLL_TYPES}
        """How many of each type are in the shop."""
        self._exit = Slots(env, parameters.exit_slots, free=parameters.exit_slots - sum(self.rolls.values()))
        self._fresh = {kind: Slots(env, parameters.exit_slots, free=self.rolls[kind]) for kind in ROLL_TYPES}
        self._room_at_mill = {
            k: Slots(
                env,
                k.batch * parameters.rack_sets,
                free=k.batch * (parameters.rack_sets - parameters.racked_at_start(k)),
            )
            for k in ROLL_TYPES
        }
        self.turnaround = {kind: Tally(env, since) for kind in ROLL_TYPES}
        for kind in ROLL_TYPES:
            env.process(self._dispatch(kind))

    def receive(self, message: Message) -> None:
        kind = message.kind
        if message.what == "slots":
            self._room_at_mill[kind].give(message.rolls)
            return
        self._entry.give(message.rolls)
        self.rolls[kind] += message.rolls
        self.trace.event(self.env.now, kind.label, "reach the shop")
        for _ in range(message.rolls):
            self.env.process(self._regrind(kind))

    def metrics(self) -> dict[str, float]:
        p, turnarounds = self.parameters, [minutes for tally in self.turnaround.values() for minutes in tally.values]
        equipment = {
            "work_grinder": [grinder.wheel for grinder in self.cell.grinders[True]],
            "intermediate_grinder": [grinder.wheel for grinder in self.cell.grinders[False]],
            "texturing": [self.texturing],
            "crane": [self.crane],
            "loader": [self.loader],
        }
        return {
            "machines": p.work_grinders + p.intermediate_grinders + p.texturing_machines,
            "turnaround_h": fmean(turnarounds or [0.0]) / 60,
            **{f"{key}_utilisation_percent": 100 * fmean(map(Slots.utilisation, of)) for key, of in equipment.items()},
            **{f"{kind.key}_turnaround_h": self.turnaround[kind].mean() / 60 for kind in ROLL_TYPES},
        }

    def _regrind(self, kind: RollType) -> Process:
        """A roll never moves until it has a place to go to, so it holds up its old place but never a carrier."""
        arrived_at, before, after = self.env.now, self._before[kind.work], self._after[kind.work]
        yield from before.take()
        yield from self._carry(self.crane, self._crane_min, lambda: self._leave_entry(kind))

        grinder = yield from self.cell.claim(kind.work)
        yield from self._carry(self.loader, self._loader_min, before.give)
        yield from self._grind(kind, grinder)
        yield from after.take()
        yield from self._carry(self.loader, self._loader_min, lambda: self.cell.leave(grinder))

        place = after
        if kind.work:
            yield from self.texturing.take()
            yield from self._carry(self.crane, self._crane_min, after.give)
            machine = self._idle_texturing.pop()
            yield from self._treat(kind, machine, self._texturing_min())
            self._idle_texturing.append(machine)
            place = self.texturing
        yield from self._exit.take()
        yield from self._carry(self.crane, self._crane_min, place.give)
        self.turnaround[kind].add(self.env.now - arrived_at)
        self._fresh[kind].give()

    def _carry(self, carrier: Slots, minutes: Callable[[], float], vacate: Callable[[], None]) -> Process:
        yield from carrier.take()
        vacate()
        yield self.env.timeout(minutes())
        carrier.give()

    def _leave_entry(self, kind: RollType) -> None:
        self._entry.free -= 1
        self.send(Message("slots", kind, 1))

    def _grind(self, kind: RollType, grinder: Grinder) -> Process:
        yield from grinder.wheel.take()
        minutes = self._work_min if grinder.work else self._borrowed_min if kind.work else self._intermediate_min
        yield from self._treat(kind, grinder.name, minutes())
        grinder.wheel.give()
        self.cell.ground(grinder)

    def _treat(self, kind: RollType, machine: str, minutes: float) -> Process:
        if self.trace:
            self.trace.add(
                "machines", machine=machine, rolls=kind.label, start=self.env.now, end=self.env.now + minutes
            )
        yield self.env.timeout(minutes)

    def _dispatch(self, kind: RollType) -> Process:
        """Hand over each full set as soon as the mill has a rack for it."""
        while True:
            yield from self._fresh[kind].take(kind.batch)
            yield from self._room_at_mill[kind].take(kind.batch)
            self._exit.give(kind.batch)
            self.rolls[kind] -= kind.batch
            self.trace.event(self.env.now, kind.label, "are handed back to the mill, fresh")
            self.send(Message("rolls", kind, kind.batch))
