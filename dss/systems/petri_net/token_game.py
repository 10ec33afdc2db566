"""Playing a net by hand, with timing, routes and failures ignored."""

import random

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.systems.petri_net.firing import Move, game, supplied
from dss.systems.petri_net.schema import Net


class TokenGame:
    """A step is the name of a transition that fires, or of a D place at which a token arrives."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self._game = game(net)
        self._moves = {move.name: move for move in self._game.moves}
        for name in supplied(net):
            token, capacity = ((self._game.places.index(name), 1),), net.places[name].capacity
            self._moves[name] = Move(name, (), token, token, ((token[0][0], capacity),) if capacity else ())
        self.steps: list[str] = []
        self._markings = [list(self._game.initial)]

    @property
    def marking(self) -> dict[str, int]:
        return dict(zip(self._game.places, self._markings[-1], strict=True))

    def enabled(self) -> list[str]:
        return [name for name, move in self._moves.items() if move.enabled(self._markings[-1])]

    def step(self, name: str) -> None:
        if name not in self._moves or not self._moves[name].enabled(self._markings[-1]):
            raise InputError(f"{name} cannot fire in this marking. Choose one that can.")
        self._markings.append(self._moves[name].fired(self._markings[-1]))
        self.steps.append(name)

    def step_at_random(self) -> None:
        if enabled := self.enabled():
            self.step(random.choice(enabled))

    def back(self) -> None:
        if self.steps:
            del self.steps[-1], self._markings[-1]

    def restart(self) -> None:
        del self.steps[:], self._markings[1:]

    def wording(self, step: str) -> str:
        return f"Arrival at {self.net.caption(step)}" if step in self.net.places else self.net.caption(step)

    def status(self) -> str:
        when = f"After {counted(len(self.steps), 'step')}" if self.steps else "At the start"
        enabled = self.enabled()
        if transitions := [name for name in enabled if name in self.net.transitions]:
            return f"{when}, {listing(transitions)} can fire."
        return f"{when}, nothing can fire until a token arrives." if enabled else f"{when}, the net is deadlocked."
