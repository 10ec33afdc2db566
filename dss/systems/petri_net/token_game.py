"""Playing a net by hand, with timing, routes and failures ignored."""

import random

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.systems.petri_net.firing import FiringRule, index_net, supplied
from dss.systems.petri_net.schema import Net


class TokenGame:
    """A step is the name of a transition that fires, or of a D place at which a token arrives."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self._indexed = index_net(net)
        self._rules = {rule.name: rule for rule in self._indexed.rules}
        for name in supplied(net):
            token, capacity = ((self._indexed.places.index(name), 1),), net.places[name].capacity
            self._rules[name] = FiringRule(name, (), token, token, ((token[0][0], capacity),) if capacity else ())
        self.steps: list[str] = []
        self._markings = [list(self._indexed.initial)]

    @property
    def marking(self) -> dict[str, int]:
        """The tokens in each place now."""
        return dict(zip(self._indexed.places, self._markings[-1], strict=True))

    def enabled(self) -> list[str]:
        """The steps that can come next."""
        return [name for name, rule in self._rules.items() if rule.enabled(self._markings[-1])]

    def step(self, name: str) -> None:
        """Take a step, or raise `InputError` if it is not enabled."""
        if name not in self._rules or not self._rules[name].enabled(self._markings[-1]):
            raise InputError(f"{name} cannot fire in this marking. Choose one that can.")
        self._markings.append(self._rules[name].fired(self._markings[-1]))
        self.steps.append(name)

    def step_at_random(self) -> None:
        """Take any enabled step, each as likely as another."""
        if enabled := self.enabled():
            self.step(random.choice(enabled))

    def back(self) -> None:
        """Undo the last step."""
        if self.steps:
            del self.steps[-1], self._markings[-1]

    def restart(self) -> None:
        """Go back to the initial marking."""
        del self.steps[:], self._markings[1:]

    def wording(self, step: str) -> str:
        """A step as a button names it."""
        return f"Arrival at {self.net.caption(step)}" if step in self.net.places else self.net.caption(step)

    def status(self) -> str:
        """A sentence on what can happen next."""
        when = f"After {counted(len(self.steps), 'step')}" if self.steps else "At the start"
        enabled = self.enabled()
        if transitions := [name for name in enabled if name in self.net.transitions]:
            return f"{when}, {listing(transitions)} can fire."
        return f"{when}, nothing can fire until a token arrives." if enabled else f"{when}, the net is deadlocked."
