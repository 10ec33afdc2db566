"""A typed net as SIMAN blocks: the MOD file.

The blocks for D, A and B places and for chance follow the one example of Peñarroya, Casado and Rosell, label for
label. Arrivals, routes by type, forks, joins, batches, control places, inhibitors and capacities are our extensions.
"""

from collections import deque
from dataclasses import dataclass, field

from dss.sampling.notation import literal
from dss.systems.petri_net.firing import index_net
from dss.systems.petri_net.rules import leading_inputs
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.siman_text import ascii_words, comment, sample, statement, symbols

Block = tuple[str, list[str]]
"""A keyword and its segments."""


@dataclass
class Declared:
    """What the blocks use, and the experiment must therefore declare."""

    counters: list[str] = field(default_factory=list)
    markings: dict[str, int] = field(default_factory=dict)
    queues: list[str] = field(default_factory=list)
    entities: dict[str, str] = field(default_factory=dict)
    resources: dict[str, str] = field(default_factory=dict)


def watched_places(net: Net) -> list[str]:
    """Places whose tokens are kept in a variable, because a SCAN block has to look at them."""
    inhibiting = net.neighbours("inhibitors")
    return [name for name, place in net.places.items() if place.type == "C" or place.capacity or inhibiting[name]]


class Logic:
    """Walks the net breadth first from its D places. A block gets its label when something first refers to it."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.symbols = symbols([*net.places, *net.transitions])
        self.exits = net.neighbours("inputs")
        self.indexed = index_net(net)
        self.rules = {rule.name: rule for rule in self.indexed.rules}
        self.variables = {name: f"Tokens {self.symbols[name]}" for name in watched_places(net)}
        self.top_priority = max(transition.priority for transition in net.transitions.values())
        types = symbols(net.entity(name) for name in self._of_type("D"))
        self.declared = Declared(
            markings={variable: net.places[name].tokens for name, variable in self.variables.items()},
            entities={name: f"Entity {symbol}" for name, symbol in types.items()},
            resources={name: f"Resource {self.symbols[name]}" for name in self._of_type("B")},
        )
        self.lines: list[str] = []
        self._labels: dict[object, str] = {}
        self._pending = deque(self._of_type("D"))
        self._walk()

    def _of_type(self, kind: str) -> list[str]:
        return [name for name, place in self.net.places.items() if place.type == kind]

    def _walk(self) -> None:
        done: set[str] = set()
        for name in self._of_type("D"):
            self._create(name)
        # Activities that no job can reach are still written, so that every label exists.
        for start in self._of_type("D") + self._of_type("A"):
            self._pending.append(start)
            while self._pending:
                if (place := self._pending.popleft()) not in done:
                    self._place(place)
                    for transition in self.exits[place]:
                        if transition not in done:
                            self._transition(transition)
                    done.update([place, *self.exits[place]])

    def _label(self, key: object = None) -> str:
        return self._labels.setdefault(key or object(), f"{len(self._labels) + 1}$")

    def _door(self, place: str, transition: str) -> str:
        """Where a job goes from `place` to fire `transition`. A join has a door for each input."""
        return self._label((place, transition))

    def _entry(self, place: str) -> str:
        """Where a new token of an A or D place goes. A D place with nothing to decide has no block of its own."""
        self._pending.append(place)
        return self._door(place, self.exits[place][0]) if self._is_bare(place) else self._label(place)

    def _is_bare(self, name: str) -> bool:
        return self.net.places[name].type == "D" and len(self.exits[name]) == len(self.declared.entities) == 1

    def _write(self, label: str, keyword: str, segments: list[str], following: str = "") -> None:
        if following:
            segments = [*segments[:-1], f"{segments[-1]}:NEXT({following})"]
        self.lines.append(statement(label, keyword, segments))

    def _heading(self, kind: str, name: str) -> None:
        label = ascii_words((self.net.places.get(name) or self.net.transitions[name]).label)
        self.lines += ["", comment(f"{kind} {self.symbols[name]} {label}".strip())]

    def _count(self, kind: str, name: str) -> str:
        counter = f"{kind} {self.symbols[name]}.NumberOut"
        self.declared.counters.append(counter)
        return f"{counter}={counter} + 1"

    def _dispose(self, name: str, label: str = "") -> None:
        self._write(label, "ASSIGN:", [self._count("Dispose", name)])
        self._write("", "DISPOSE:", ["Yes"])

    def _create(self, name: str) -> None:
        place, entity = self.net.places[name], self.declared.entities[self.net.entity(name)]
        self._heading("Source", name)
        if place.tokens:
            self._write(self._label(), "CREATE,", [f"{place.tokens},0.0,{entity}:1,1"], self._label((name,)))
        if place.arrivals:
            gap, variable = sample(place.arrivals), self.variables.get(name)
            label, arrived = self._label(), self._label(None if variable else (name,))
            self._write(label, "CREATE,", [f"1,{gap},{entity}:{gap}"], arrived)
            if variable and place.capacity:
                full, room, arrived = self._label(), arrived, self._label()
                self._write(
                    room, "BRANCH,", ["1", f"If,{variable} < {place.capacity},{arrived},Yes", f"Else,{full},Yes"]
                )
                self._dispose(name, full)
            if variable:
                self._write(arrived, "ASSIGN:", [f"{variable}={variable} + 1"], self._label((name,)))
        self._write(self._label((name,)), "ASSIGN:", [self._count("Create", name)], self._entry(name))

    def _place(self, name: str) -> None:
        if self._is_bare(name):
            return
        place, exits, label = self.net.places[name], self.exits[name], self._label(name)
        self._heading("Place", name)
        if place.delay or len(self.declared.entities) > 1:
            following = self._door(name, exits[0]) if len(exits) == 1 else self._label()
            if place.delay:
                self._write(label, "DELAY:", [f"{sample(place.delay)},,Other"], following)
            else:
                self._write(
                    label, "ASSIGN:", [f"Entity.Type={self.declared.entities[self.net.entity(name)]}"], following
                )
            label = following
        if not exits:
            self._dispose(name, label)
        elif len(exits) > 1:
            self._write(label, "BRANCH,", ["1", *self._clauses(name)])

    def _clauses(self, name: str) -> list[str]:
        place, types = self.net.places[name], self.declared.entities
        doors = {transition: self._door(name, transition) for transition in self.exits[name]}
        total = sum(place.chances.values())
        return [f"With,{literal(chance / total)},{doors[to]},Yes" for to, chance in place.chances.items()] + [
            f"If,Entity.Type=={types[entity]},{doors[to]},Yes"
            for entity, to in place.route_of_entity
            if entity in types
        ]

    def _transition(self, name: str) -> None:
        self._heading("Transition", name)
        label = self._join(name)
        blocks = self._firing(name)
        outputs = {self.indexed.places[place]: count for place, count in self.rules[name].gives}
        jobs = {place: count for place, count in outputs.items() if self.net.places[place].carries_jobs}
        onward = next((place for place in jobs if self.net.places[place].type == "A"), None)
        copies = {place: left for place, count in jobs.items() if (left := count - (place == onward))}
        if not blocks and not copies:
            blocks = [("DELAY:", ["0.0,,Other"])]
        labels = [label, *(self._label() for _ in range(len(blocks) + bool(copies) - 1))]
        if copies:
            blocks.append(("DUPLICATE:", [f"{count},{self._entry(place)}" for place, count in copies.items()]))
        for index, (keyword, segments) in enumerate(blocks, 1):
            self._write(
                labels[index - 1], keyword, segments, self._entry(onward) if onward and index == len(blocks) else ""
            )
        if not onward:
            self._dispose(name)

    def _queue(self, kind: str, name: str, number: object = "") -> str:
        self.declared.queues.append(f"{kind} {self.symbols[name]}.Queue{number}")
        return self.declared.queues[-1]

    def _join(self, name: str) -> str:
        """Match a job from each input, and keep the leading one. Returns the label at which that one goes on."""
        doors = [self._door(place, name) for place in leading_inputs(self.net, name)]
        if len(doors) == 1:
            return doors[0]
        for number, door in enumerate(doors, 1):
            self._write(door, "QUEUE,", [f"{self._queue('Match', name, number)}:DETACH"])
        joined = self._label()
        self._write("", "MATCH:", [f"{doors[0]},{joined}", *doors[1:]])
        return joined

    def _firing(self, name: str) -> list[Block]:
        """Wait until the transition can fire, then take and give every token that is not a job."""
        rule, names, resources = self.rules[name], self.indexed.places, self.declared.resources
        takes, gives = ({names[place]: count for place, count in pairs} for pairs in (rule.takes, rule.gives))
        seized = {resources[place]: count for place, count in takes.items() if place in resources}
        guards = [f"{self.variables[p]} >= {count}" for p, count in takes.items() if self.net.places[p].type == "C"]
        guards += [f"{self.variables[names[place]]} < {count}" for place, count in rule.below]
        blocks: list[Block] = []
        if (batch := takes[leading_inputs(self.net, name)[0]]) > 1:
            blocks += [("QUEUE,", [self._queue("Batch", name)]), ("COMBINE:", [f"{batch},First"])]
        if guards:
            # The resources are part of the condition, or a job would hold a control token while it waited for them.
            guards += [f"MR({r}) - NR({r}) >= {count} && STATE({r}) <> FAILED_RES" for r, count in seized.items()]
            blocks += [("QUEUE,", [self._queue("Scan", name)]), ("SCAN:", [" && ".join(guards)])]
        if seized:
            priority = 2 + self.top_priority - self.net.transitions[name].priority
            units = [f"{resource},{count}" for resource, count in seized.items()]
            blocks += [("QUEUE,", [self._queue("Seize", name)]), ("SEIZE,", [f"{priority},Other", *units])]
        changes = [(self.variables[names[at]], count) for at, count in rule.change if names[at] in self.variables]
        if changes:
            blocks.append(("ASSIGN:", [f"{v}={v} {'+' if count > 0 else '-'} {abs(count)}" for v, count in changes]))
        if released := [f"{resources[place]},{count}" for place, count in gives.items() if place in resources]:
            blocks.append(("RELEASE:", released))
        return blocks
