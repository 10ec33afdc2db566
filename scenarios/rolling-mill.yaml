format: 1
title: Spare rolls and grinders
question: How many spare rolls and machines keep a sheet mill rolling?
description: >-
  A five-stand mill halts whenever a fresh set of rolls is missing. Seven mixes of spares and roll-shop machines meet
  today's orders, harder steel and slower grinding. Nothing here is random, so one replication is exact. The shop's
  times are assumed, and the swings are illustrative.
caveat: The shop's times are assumed, and the swings are illustrative.
source: Pedrielli, Tolio, Terkaj and Sacco, "Distributed Modeling of Discrete Event Systems" (InTech, 2012)
model: rolling_mill
run: {replications: 1, seed: 1}
parameters:
  horizon_weeks: 4  # The mill settles into a cycle within days; the source runs 26 weeks.
  warm_up_weeks: 1
  spare_sets: {large_intermediate: 1, small_intermediate: 1}

options:
  - name: One spare
    parameters: {spare_sets.large_work: 1, spare_sets.small_work: 1}
    note: One spare set of every type, two grinders and one texturing machine.
  - name: Two spares
    note: Two spare sets of each work roll. Intermediate rolls last long, and have one spare set in every option.
  - name: Three spares
    parameters: {spare_sets.large_work: 3, spare_sets.small_work: 3}
  - name: Two spares, extra grinder
    parameters: {work_grinders: 2}
  - name: Two spares, extra texturing
    parameters: {texturing_machines: 2}
  - name: One spare, both machines
    parameters: {spare_sets.large_work: 1, spare_sets.small_work: 1, work_grinders: 2, texturing_machines: 2}
  - name: Two spares, both machines
    parameters: {work_grinders: 2, texturing_machines: 2}

futures:
  - name: Today's orders
    probability: 0.5
  - name: Harder steel
    probability: 0.3
    parameters: {wear_rate: 1.2}
    note: Rolls wear a fifth faster.
  - name: Slower grinding
    probability: 0.2
    parameters: {work_grinding_min: 65, borrowed_grinding_min: 91, intermediate_grinding_min: 156}
    note: A finer finish takes 30% longer.

criteria:
  - name: Service level
    metric: service_level_percent
    group: Production
    value: {worst: 65, best: 100}
    swing: 100
    rationale: An hour of a halted mill costs more than anything in the shop.
  - name: Shop turnaround
    metric: turnaround_h
    group: Production
    value: {worst: 14, best: 3}
    swing: 10
    rationale: A quick shop recovers sooner from a damaged roll.
  - name: Rolls owned
    metric: rolls_owned
    group: Investment
    cost: true
    value: {worst: 60, best: 40}
    swing: 15
    rationale: Twenty more rolls tie up about as much money as one machine.
  - name: Machines
    metric: machines
    group: Investment
    cost: true
    value: {worst: 5, best: 3}
    swing: 30
    rationale: Each machine needs floor space and a crew as well as capital.
  - name: Grinder utilisation
    metric: work_grinder_utilisation_percent
    group: Investment
    value: {worst: 40, best: 95}
    swing: 5
    rationale: An idle grinder is hard to defend, but does no harm beyond its price.

search:
  base: Two spares
  designs: 24
  parameters:
    spare_sets.large_work: {low: 1, high: 2, step: 1}
    spare_sets.small_work: {low: 1, high: 3, step: 1}
    work_grinders: {low: 1, high: 2, step: 1}
    texturing_machines: {low: 1, high: 2, step: 1}

record:
  objectives:
    - Keep the mill rolling with the least investment in rolls and machines.
  scope:
    - {component: "Stands, transfer car and roll shop", reason: A roll's round trip decides how many spares are needed.}
    - {component: Breakdowns, included: false, reason: The source has none.}
  assumptions:
    - Roll lives and set sizes are published. Every process time, buffer size and stock of spares is assumed.
    - Rolls wear only while the mill is rolling, and a change takes no time.
  simplifications:
    - {text: Stands 1 to 4 change their rolls together as one set., kind: aggregation}
