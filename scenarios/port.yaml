format: 1
title: Tanker port
question: Should a crowded tanker port add a berth, add a tug or pump faster?
description: >-
  Tankers queue for three berths. One tug tows each in and out, and cannot start a tow in a storm. Six ways to run the
  port meet the same sampled traffic, weather and prices for a year.
caveat: >-
  Traffic, loading times and storms are a textbook's, not a real port's. Every cost, the ranges of the uncertainties and
  the swings are assumed. Tankers never divert, however long the queue.
source: >-
  Pritsker's port operations example, with its figures as in the example Port Operations of David Sorokin's library Aivika
gallery:
  group: Your own process
  purpose: Berths held over several steps, a shared tug and storms, written without code.
model: process
run: {samples: 64, replications: 2, seed: 1}
parameters:
  time_unit: hours
  horizon: 9360
  warm_up: 720
  at_horizon: stop
  target_wait: 12
  constants: {pumping: 1}
  resources:
    berth: {servers: 3, cost_per_hour: 400}
    tug:
      servers: 1
      cost_per_hour: 250
      up_time: {distribution: exponential, mean: 48}
      repair_time: {distribution: uniform, low: 2, high: 6}
      fail_together: true
      when_down: finish
  sources:
    tankers: {gap: {distribution: uniform, low: 4, high: 18}, to: {small: 0.25, medium: 0.55, large: 0.2}}
    contract fleet: {gap: 48, max_arrivals: 5, to: contract}
  stations:
    small: {set: {hours: {distribution: uniform, low: 16, high: 20}}, to: anchorage}
    medium: {set: {hours: {distribution: uniform, low: 21, high: 27}}, to: anchorage}
    large: {set: {hours: {distribution: uniform, low: 32, high: 40}}, to: anchorage}
    contract: {set: {hours: {distribution: uniform, low: 18, high: 24}}, to: anchorage}
    anchorage: {seize: berth, to: tow in}
    tow in: {needs: tug, service: 1, priority: 0, to: loading}
    loading: {servers: unlimited, service: hours / pumping, to: tow out}
    tow out: {needs: tug, service: 1, priority: 1, release: berth, by_class: {contract fleet: {to: at sea}}}
    at sea: {servers: unlimited, service: {distribution: uniform, low: 216, high: 264}, to: contract}
  stretches:
    in port: {start: anchorage, end: tow out}

options:
  - name: As it is
    note: Three berths and one tug
  - name: Second tug
    note: Three berths and two tugs
    parameters: {resources.tug.servers: 2}
  - name: Faster pumps
    note: Three berths that load a fifth faster, and cost a fifth more
    parameters: {constants.pumping: 1.2, resources.berth.cost_per_hour: 480}
  - name: Fourth berth
    note: Four berths and one tug
    parameters: {resources.berth.servers: 4}
  - name: Fourth berth and second tug
    note: Four berths and two tugs
    parameters: {resources.berth.servers: 4, resources.tug.servers: 2}
  - name: Fourth berth and faster pumps
    note: Four berths that load a fifth faster, and one tug
    parameters: {resources.berth.servers: 4, constants.pumping: 1.2, resources.berth.cost_per_hour: 480}

uncertainties:
  demand:
    distribution: triangular
    low: 0.85
    mode: 1
    high: 1.25
    rationale: The source gives one level of traffic. That it is likelier to grow than to fall is assumed.
  resources.tug.up_time.mean:
    low: 24
    high: 72
    rationale: The source has 48 calm hours between storms (published). From half to one and a half times that is assumed.
  resources.tug.cost_per_hour:
    low: 180
    high: 350
    rationale: Assumed. The source gives no costs.

criteria:
  - name: Time in port
    metric: in port.time
    group: Service
    value: {points: [[20, 100], [48, 45], [120, 10], [1200, 0]]}
    swing: 100
    rationale: Assumed. Shipowners judge the port by it, and it is paid for in demurrage.
    value_rationale: Beyond two days a port loses its name, and beyond five it has little left to lose.
  - name: Cost of berths and tugs
    metric: server_cost
    group: Cost
    cost: true
    value: {worst: 22000000, best: 11000000}
    swing: 45
    rationale: Assumed. US$ 1 M a year weighs as much as two hours off each of about 950 visits, or US$ 500 an hour.
  - name: Disruption from building
    group: Cost
    scores:
      As it is: 100
      Second tug: 100
      Faster pumps: 70
      Fourth berth: 20
      Fourth berth and second tug: 20
      Fourth berth and faster pumps: 0
    swing: 8
    rationale: Assumed. New pumps close each berth for some weeks, and a new berth needs dredging and permits.

search:
  designs: 15
  replications: 2
  parameters:
    resources.berth.servers: {low: 3, high: 7, step: 1}
    resources.tug.servers: {low: 1, high: 3, step: 1}

record:
  background: The berths are nearly always full, and tankers lie at anchor for most of a day.
  objectives:
    - Shorten tankers' time in port at a cost that the shortening is worth.
  scope:
    - {component: Berths, reason: A tanker keeps one from the tow in to the end of the tow out.}
    - {component: Tugs, reason: Every visit needs two tows.}
    - {component: Storms, reason: They stop tows from starting.}
    - {component: The oil supply, included: false, reason: The source takes it to be unlimited.}
  assumptions:
    - A tug takes an inbound tanker before an outbound one.
    - The first 30 days are left out, as the port starts empty. The next 360 are measured.
  simplifications:
    - {text: A visit that has not ended by the end of the year is not counted., kind: fewer rules}
