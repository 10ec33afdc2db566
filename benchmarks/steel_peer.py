"""The ore fleet as one would write it in plain SimPy, sharing no code with the product.

It is driven by events, with no daily tick, and follows the `steel` study: a fixed rotation of the terminals, staggered
dockings, and a cargo booked when its unloading starts. It leaves out the money.
"""

import random

import simpy

DAYS, DAILY_T, CARGO_T = 25 * 365, 5e6 / 365, 120_000
SAFETY_T, DOCKING_INTERVAL, UNLOAD, TINY = 15 * DAILY_T, 2.5 * 365, 3.25, 1e-7


class Yard:
    def __init__(self, share, capacity_t, sail, queue, load):
        self.use, self.capacity, self.stock = share * DAILY_T, capacity_t, 0.9 * capacity_t
        self.sail, self.queue, self.load = sail, queue, load
        self.afloat = self.voyages = 0

    def days_until_room(self, cargoes):
        return (self.stock + cargoes * CARGO_T - self.capacity) / self.use


class Fleet:
    def __init__(self, seed, vessels, charter, se_share, ne_capacity_t, se_capacity_t, queue_level):
        self.env, self.random = simpy.Environment(), random.Random(seed)
        self.yards = [
            Yard(1 - se_share, ne_capacity_t, 2.7, 1.75 * queue_level, 1.5),
            Yard(se_share, se_capacity_t, 7.9, 1.25 * queue_level, 1.4),
        ]
        self.charter = charter
        self.berth, self.desk = simpy.Resource(self.env), simpy.Resource(self.env)
        self.landing = self.env.event()
        self.updated = self.stopped = self.below_safety = self.idle = 0.0
        for number in range(1, vessels + 1):
            self.env.process(self.vessel(DOCKING_INTERVAL * number / vessels))

    def run(self):
        self.env.run(until=DAYS)
        self.update()
        return {
            "stoppage_days": 365 * self.stopped / DAYS,
            "below_safety_pct": 100 * self.below_safety / DAYS,
            "allocation_wait_h": 24 * self.idle / sum(yard.voyages for yard in self.yards),
        }

    def cover(self):
        return min(yard.stock / yard.use for yard in self.yards)

    def update(self):
        elapsed, self.updated = self.env.now - self.updated, self.env.now
        running = min(elapsed, self.cover())
        safe = (sum(yard.stock for yard in self.yards) - SAFETY_T) / DAILY_T
        self.below_safety += running - min(running, max(0, safe))
        self.stopped += elapsed - running
        for yard in self.yards:
            yard.stock = max(0, yard.stock - running * yard.use)

    def wait_for_room(self, yard, cargoes, ahead=0):
        while True:
            self.update()
            days = yard.days_until_room(cargoes()) - ahead
            if days < TINY:
                return
            yield self.env.timeout(days) if days <= self.cover() else self.landing

    def spend(self, mean, cv):
        return self.env.timeout(self.random.gammavariate(cv**-2, mean * cv**2))

    def orders(self):
        since = self.env.now
        with self.desk.request() as turn:
            yield turn
            yard = min(self.yards, key=lambda yard: (yard.voyages + 0.5) / yard.use)
            yield from self.wait_for_room(yard, lambda: yard.afloat + 1, 2 * yard.sail + yard.queue + yard.load)
            yard.voyages += 1
            yard.afloat += 1
        self.idle += self.env.now - since
        return yard

    def unload(self, yard):
        while True:
            yield from self.wait_for_room(yard, lambda: 1)
            with self.berth.request() as turn:
                yield turn
                self.update()
                if yard.days_until_room(1) < TINY:  # Unless another vessel has filled the yard meanwhile.
                    yard.stock += CARGO_T
                    yard.afloat -= 1
                    self.landing.succeed()
                    self.landing = self.env.event()
                    yield self.spend(UNLOAD, 0.1)
                    return

    def vessel(self, docking_due):
        while True:
            yard = yield from self.orders()
            yield self.spend(yard.sail, 0.05)
            yield self.spend(yard.queue, 0.3)
            yield self.spend(yard.load, 0.1)
            yield self.spend(yard.sail, 0.05)
            yield from self.unload(yard)
            if self.env.now >= docking_due:
                docking_due += DOCKING_INTERVAL
                if not self.charter:
                    yield self.env.timeout(self.random.uniform(7, 40))
