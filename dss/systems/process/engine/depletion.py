"""A stock between two events, when it changes only by its steady use. Both engines call this."""

from dss.systems.process.engine.codes import BACKLOG

TOLERANCE = 1e-9
"""Amounts that differ by less are equal, so that ten takings of 0.1 empty a stock of 1."""


def depleted(level: float, rate: float, policy: int, span: float) -> tuple[float, float, float, float, float]:
    """After `span`: the level, the integrals of stock on hand and of backlog, the time empty, and the use not met."""
    stocked = 0.0 if level <= 0 else span if level >= rate * span else level / rate
    on_hand, empty = stocked * (level - rate * stocked / 2), span - stocked
    if policy == BACKLOG:
        return level - rate * span, on_hand, empty * (max(-level, 0.0) + rate * empty / 2), empty, 0.0
    return max(level - rate * span, 0.0), on_hand, 0.0, empty, rate * empty


def slack(level: float, rate: float, now: float) -> float:
    """How far a falling level may miss a threshold at the time that was computed for it, by rounding."""
    return TOLERANCE + 1e-14 * (abs(level) + rate * now)
