"""Stocks in the reference engine."""

import itertools
import math

from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.depletion import TOLERANCE, depleted, slack
from dss.systems.process.engine.reference.world import Entity, Process, World
from dss.systems.process.engine.tables import Row


class Stocks:
    """All the stocks of one replication."""

    def __init__(self, world: World) -> None:
        self.world = world

    def get(self, index: int) -> Row:
        """A stock, with its steady use applied up to now."""
        w, stock = self.world, self.world.stocks[index]
        span, stock.since = w.now - stock.since, w.now
        stock.level, on_hand, owed, empty, unmet = depleted(stock.level, stock.rate, stock.policy, span)
        added = {codes.ON_HAND: on_hand, codes.OWED: owed + stock.wanted * span, codes.EMPTY: empty, codes.UNMET: unmet}
        for meter, amount in added.items():
            w.meters[stock.meter + meter].area += amount
        return stock

    def add(self, stock: Row, amount: float) -> None:
        """Change a stock's level."""
        stock.level = 0.0 if abs(stock.level + amount) <= TOLERANCE else stock.level + amount
        self.world.note(codes.STOCK_LEVEL, None, stock.index, stock.level)
        self.world.mark_changed(stock.group)

    def has_room(self, stock: Row, amount: float) -> bool:
        """Whether a stock can be given an amount."""
        return bool(stock.level + amount <= stock.capacity + slack(stock.level, stock.rate, self.world.now))

    def withdraw(self, stock: Row, entity: Entity) -> None:
        """Take an entity out of the queue for a stock."""
        self.world.dequeue(entity)
        stock.wanted = stock.wanted - entity.amount if self.world.queues[stock.takers] else 0.0

    def watch(self, stock: Row) -> Process:
        """Look at a stock at time 0, and at each review."""
        w = self.world
        for review in itertools.count() if stock.review else [0]:
            yield w.env.timeout(max(review * stock.review - w.now, 0))
            w.count_event()
            stock.due = bool(stock.review)
            w.mark_changed(stock.group)

    def settle(self, stock: Row) -> bool:
        """Serve the first who waits to take or to give, and return true; or else reorder, and set the stock's timer."""
        w = self.world
        taker, giver = w.first_in(self.get(stock.index).takers), w.first_in(stock.givers)
        if taker and stock.level >= taker.amount - TOLERANCE:
            self.withdraw(stock, taker)
            self.add(stock, -taker.amount)
            return bool(taker.wakeup.succeed())
        if giver and self.has_room(stock, giver.amount):
            w.dequeue(giver)
            self.add(stock, giver.amount)
            return bool(giver.wakeup.succeed())
        delay = math.inf if stock.lead_time == NONE or (stock.top_up and stock.orders) else self._reorder(stock)
        if giver and stock.rate and giver.amount <= stock.capacity:
            delay = min(delay, (stock.level + giver.amount - stock.capacity) / stock.rate)
        stock.due, stock.timer = False, w.env.timeout(delay) if delay < math.inf else None
        if stock.timer:
            stock.timer.callbacks.append(lambda timer: w.mark_changed(stock.group) if timer is stock.timer else None)
        return False

    def _reorder(self, stock: Row) -> float:
        """Order if it is time to. Returns how long the steady use will take to reach the reorder point."""
        w, backlogs = self.world, stock.policy == codes.BACKLOG
        position, near = stock.level + stock.on_order - stock.wanted, slack(stock.below, stock.rate, w.now)
        watched = not stock.review and stock.rate > 0 and (backlogs or stock.level > near)
        if (stock.due or not stock.review) and position < stock.below + (near if watched else -TOLERANCE):
            amount, position = stock.up_to - position, math.inf if stock.top_up else stock.up_to
            stock.on_order, stock.orders = stock.on_order + amount, stock.orders + 1
            w.meters[stock.meter + codes.ORDERS].area += 1
            w.meters[stock.meter + codes.ORDERED].area += 0 if stock.top_up else amount
            w.note(codes.ORDER_PLACED, None, stock.index, amount)
            lead_time = w.env.timeout(w.value(stock.lead_time, Entity(NONE, [])))
            lead_time.callbacks.append(lambda _: self._deliver(self.get(stock.index), amount))
        reaches = watched and (backlogs or position - stock.below < stock.level)
        return float(position - stock.below) / stock.rate if reaches else math.inf

    def _deliver(self, stock: Row, ordered: float) -> None:
        self.world.count_event()
        stock.orders -= 1
        stock.on_order = stock.on_order - ordered if stock.orders else 0.0
        amount = stock.up_to - stock.level if stock.top_up else ordered
        amount = max(min(amount, stock.capacity + stock.wanted - stock.level), 0.0)
        self.world.meters[stock.meter + codes.ORDERED].area += amount if stock.top_up else 0
        self.world.note(codes.ORDER_DELIVERED, None, stock.index, amount)
        self.add(stock, amount)
