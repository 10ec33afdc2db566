format: 1
title: Pallet cell as a Petri net
question: Which investment gets the most from a cell in which three pallets circulate and one machine breaks down?
description: >-
  Three pallets circulate. Four in five go to a bench, where any number can be worked on at once; the rest queue for one
  machine, which breaks down. All are then finished and loaded again. The net and its times are the source's. The
  names of the steps, the options, the costs, the worn machine and the swings are illustrative.
caveat: The options, costs and swings are illustrative.
source: Peñarroya, Casado and Rosell, "A Performance Analysis Tool of Discrete-Event Systems" (UPC, 2007)
model: petri_net
run: {replications: 20, seed: 1}
parameters:
  horizon: 160
  time_unit: hours
  places:
    P0: {label: Pallets, type: D, tokens: 3, token_cost: 15000, routes: {T0: 0.8, T1: 0.2}}
    P1: {label: Bench work, type: A, delay: {distribution: exponential, mean: 1.1}}
    P2: {label: Machining, type: A, delay: {distribution: exponential, mean: 0.5}}
    P3:
      label: Machine
      type: B
      tokens: 1
      token_cost: 40000
      failures: {by: count, between: "GAMMA(7, 15)", downtime: "GAMMA(2, 3)"}
    P4: {label: Finishing, type: A, delay: {distribution: exponential, mean: 2}}
  transitions:
    T0: {inputs: [P0], outputs: [P1]}
    T1: {inputs: [P0, P3], outputs: [P2]}
    T2: {inputs: [P1], outputs: [P4]}
    T3: {inputs: [P2], outputs: [P3, P4]}
    T4: {inputs: [P4], outputs: [P0]}
  layout:
    P0: [50, 140]
    T0: [180, 90]
    P1: [330, 90]
    T2: [480, 90]
    T1: [180, 190]
    P2: [330, 190]
    T3: [480, 190]
    P3: [330, 280]
    P4: [610, 140]
    T4: [330, 10]

options:
  - name: No investment
    note: The source's net
  - name: Fourth pallet
    parameters: {places.P0.tokens: 4}
  - name: Second machine
    parameters: {places.P3.tokens: 2}
  - name: Machine most parts
    note: Tooling to send four in five to the machine, which is the routing in the source's prose
    parameters: {places.P0.routes: {T0: 0.2, T1: 0.8}, fixed_cost: 5000}
  - name: Faster finishing
    note: Fixtures that cut finishing from 2 hours to 1.4
    parameters: {places.P4.delay.mean: 1.4, fixed_cost: 20000}
  - name: Pallet and finishing
    note: The fourth pallet and the fixtures together
    parameters: {places.P0.tokens: 4, places.P4.delay.mean: 1.4, fixed_cost: 20000}

futures:
  - name: Sound machine
    note: It fails after about 105 uses, as in the source
    probability: 0.7
  - name: Worn machine
    note: It fails after about 30 uses
    probability: 0.3
    parameters: {places.P3.failures.between: "GAMMA(2, 15)"}

criteria:
  - name: Output
    metric: throughput
    group: Performance
    unit: parts per hour
    value: {worst: 0.9, best: 1.7}
    swing: 100
    rationale: The cell sells all that it makes.
    value_rationale: From a little below today's output to the most that any option reaches.
  - name: Time per part
    metric: cycle_time
    group: Performance
    value: {worst: 3.3, best: 2.3}
    swing: 25
    rationale: A shorter cycle helps with rush orders.
  - name: Machine downtime
    metric: P3.downtime
    group: Performance
    value: {worst: 24, best: 0}
    swing: 15
    rationale: Repairs take fitters from other cells. The output that is lost counts under Output.
  - name: Investment
    metric: investment
    group: Cost
    cost: true
    value: {worst: 130000, best: 85000}
    swing: 70
    rationale: Money is tight, but less so than capacity.
    value_rationale: From the whole budget down to the value of what the cell already has.

search:
  parameters:
    places.P0.tokens: {low: 3, high: 5, step: 1}
    places.P3.tokens: {low: 1, high: 2, step: 1}

record:
  background: The example net of a paper on generating SIMAN models from Petri nets, turned into a decision.
  objectives:
    - Raise the cell's output for an investment of at most US$ 45,000.
  assumptions:
    - Four in five pallets go to P1, as in the source's annotation and code; its prose says one in five.
    - The machine fails after a number of uses, as in the source's experiment file; its prose speaks of time.
    - A breakdown never interrupts a job, and stops both machines where there are two.
  simplifications:
    - {text: Bench work and finishing have room for every pallet at once., kind: fewer rules}
    - {text: Loading and moving a pallet take no time., kind: fewer rules}
