"""Stocks in the kernel: taking, giving, waiting and reordering."""

import math

from dss.models.compiling import subroutine
from dss.systems.process.engine import codes, depletion
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled.calendar import cancel, schedule
from dss.systems.process.engine.compiled.entities import create, discard
from dss.systems.process.engine.compiled.queues import dequeue, first_in
from dss.systems.process.engine.compiled.records import note
from dss.systems.process.engine.compiled.servers import hold_up, mark_changed
from dss.systems.process.engine.compiled.state import DELIVER, THRESHOLD, State
from dss.systems.process.engine.compiled.values import value_of
from dss.systems.process.engine.depletion import TOLERANCE
from dss.systems.process.engine.tables import Row

_depleted, _slack = subroutine(depletion.depleted), subroutine(depletion.slack)


@subroutine
def bring_up_to_date(s: State, stock: Row) -> None:
    """Apply a stock's steady use since it was last looked at."""
    now, meters = s.clock[0].now, s.meters
    span = now - stock.since
    level, on_hand, owed, empty, unmet = _depleted(stock.level, stock.rate, stock.policy, span)
    stock.level, stock.since = level, now
    meters[stock.meter + codes.ON_HAND].area += on_hand
    meters[stock.meter + codes.OWED].area += owed + stock.wanted * span
    meters[stock.meter + codes.EMPTY].area += empty
    meters[stock.meter + codes.UNMET].area += unmet


@subroutine
def add(s: State, entity: Row, stock: Row, amount: float) -> None:
    """Change the level of a stock that is up to date."""
    stock.level = 0.0 if abs(stock.level + amount) <= TOLERANCE else stock.level + amount
    note(s, codes.STOCK_LEVEL, entity, stock.index, stock.level)
    mark_changed(s, stock.group)


@subroutine
def has_room(now: float, stock: Row, amount: float) -> Row:
    """Whether a stock can be given an amount."""
    return stock.level + amount <= stock.capacity + _slack(stock.level, stock.rate, now)


@subroutine
def withdraw(s: State, entity: Row, stock: Row) -> None:
    """Take an entity out of the queue for a stock."""
    dequeue(s, entity)
    stock.wanted = stock.wanted - entity.amount if s.queues[stock.takers].length else 0.0


@subroutine
def deliver(s: State, order: Row) -> None:
    """What does not fit is turned away. Those who wait make room for their own amounts."""
    stock = s.stocks[order.subject]
    bring_up_to_date(s, stock)
    stock.orders -= 1
    stock.on_order = stock.on_order - order.amount if stock.orders else 0.0
    amount = min(
        stock.up_to - stock.level if stock.top_up else order.amount, stock.capacity + stock.wanted - stock.level
    )
    amount = max(amount, 0.0)
    s.meters[stock.meter + codes.ORDERED].area += amount if stock.top_up else 0.0
    note(s, codes.ORDER_DELIVERED, order, stock.index, amount)
    add(s, order, stock, amount)
    discard(s.clock[0], order)


@subroutine
def settle(s: State, stock: Row) -> bool:
    """Serve the first who waits to take or to give, and return true; or else reorder, and set the stock's timer."""
    clock, timer = s.clock[0], s.entities[stock.timer]
    bring_up_to_date(s, stock)
    takers, givers = s.queues[stock.takers].length, s.queues[stock.givers].length
    taker = first_in(s, stock.takers) if takers else s.entities[0]
    giver = first_in(s, stock.givers) if givers else s.entities[0]
    takes = takers > 0 and stock.level >= taker.amount - TOLERANCE
    if takes or (givers > 0 and has_room(clock.now, stock, giver.amount)):
        entity = taker if takes else giver
        if takes:
            withdraw(s, entity, stock)
        else:
            dequeue(s, entity)
        add(s, entity, stock, -entity.amount if takes else entity.amount)
        hold_up(s, entity, 0)
        clock.current = entity.index
        return True
    delay = math.inf
    if stock.lead_time != NONE and not (stock.top_up and stock.orders):
        position, slack = stock.level + stock.on_order - stock.wanted, _slack(stock.below, stock.rate, clock.now)
        backlogs = stock.policy == codes.BACKLOG
        watched = stock.review == 0 and stock.rate > 0 and (backlogs or stock.level > slack)
        if (stock.due or stock.review == 0) and position < stock.below + (slack if watched else -TOLERANCE):
            order = create(s, NONE)
            order.subject, order.amount = stock.index, stock.up_to - position
            stock.on_order += order.amount
            stock.orders += 1
            position = math.inf if stock.top_up else stock.up_to
            s.meters[stock.meter + codes.ORDERS].area += 1
            s.meters[stock.meter + codes.ORDERED].area += 0.0 if stock.top_up else order.amount
            note(s, codes.ORDER_PLACED, order, stock.index, order.amount)
            schedule(s, order, DELIVER, value_of(s, stock.lead_time, order))
        if watched and (backlogs or position - stock.below < stock.level):
            delay = (position - stock.below) / stock.rate
    stock.due = 0
    if givers > 0 and stock.rate > 0 and giver.amount <= stock.capacity:
        delay = min(delay, (stock.level + giver.amount - stock.capacity) / stock.rate)
    cancel(s, 2 * timer.index)
    if delay < math.inf:
        schedule(s, timer, THRESHOLD, delay)
    return False
