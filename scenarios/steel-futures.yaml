format: 1
title: Ore fleet in three futures
question: Which ore fleet holds up if the queues at the terminals double or treble?
description: >-
  The ten ore-fleet designs, each simulated at all three queue levels, so that they meet the same conditions. The queue
  that each can support is measured, as the longest that stops the plant for at most a day a year. The weights follow
  the published ones; the probabilities and the stakeholders' swings are illustrative.
caveat: >-
  The model stops the plant less often than the source's. Prices, probabilities and the stakeholders' swings are illustrative.
source: >-
  Brito, Silva, Trevisan and Botter, "Discrete Event Simulation Combined with Multiple Criteria Decision Analysis as a
  Decision Support Methodology in Complex Logistics Systems" (InTech, 2012), doi:10.5772/50107
gallery:
  group: Steel plant
  purpose: The source's designs, with weights that follow its own, in three named futures.
model: steel_fleet
run: {replications: 20, seed: 1}
parameters:
  horizon_years: 25
  dispatch: rotation
  stoppage_limit_days_per_year: 1

options:
  - name: Scenario 1
    note: Two vessels, 30% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: false, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000}
  - name: Scenario 2
    note: Two vessels and a charter, 30% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: true, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000}
  - name: Scenario 3
    note: Two vessels, 35% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: false, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000}
  - name: Scenario 4
    note: Two vessels and a charter, 35% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000}
  - name: Scenario 5
    note: Two vessels, 40% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: false, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000}
  - name: Scenario 6
    note: Two vessels and a charter, 40% south-east ore, 775,000 t of yard
    parameters: {vessels: 2, charter: true, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000}
  - name: Scenario 7
    note: Two vessels and a charter, 35% south-east ore, 650,000 t of yard
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 375000, se_capacity_t: 275000}
  - name: Scenario 8
    note: Three vessels, 30% south-east ore, 420,000 t of yard
    parameters: {vessels: 3, charter: false, se_share: 0.30, ne_capacity_t: 185000, se_capacity_t: 235000}
  - name: Scenario 9
    note: Three vessels, 35% south-east ore, 445,000 t of yard
    parameters: {vessels: 3, charter: false, se_share: 0.35, ne_capacity_t: 170000, se_capacity_t: 275000}
  - name: Scenario 10
    note: Three vessels, 40% south-east ore, 470,000 t of yard
    parameters: {vessels: 3, charter: false, se_share: 0.40, ne_capacity_t: 155000, se_capacity_t: 315000}

futures:
  - name: Usual queues
    note: Level 1, with mean queues of 1.75 days in the north-east and 1.25 in the south-east
    probability: 0.5
    parameters: {queue_level: 1}
  - name: Double queues
    note: Level 2, with mean queues of 3.5 and 2.5 days
    probability: 0.3
    parameters: {queue_level: 2}
  - name: Treble queues
    note: Level 3, with mean queues of 5.25 and 3.75 days
    probability: 0.2
    parameters: {queue_level: 3}

# A unit of each criterion counts about as much as in the source. Where these futures go beyond the published range,
# the range is widened and the swing grows with it.
criteria:
  - name: Plant stoppages
    metric: stoppage_days
    group: Supply risk
    value: {points: [[0, 100], [1, 60], [2, 40], [3, 30], [48, 0]]}
    swing: 75
    rationale: Priority 1 in the source. Lost production outweighs everything else, and the first lost day hurts most.
    value_rationale: The published curve, whose last slope is carried on from 18 days to 48 so that every lost day counts.
  - name: Total cost
    metric: total_cost
    group: Cost
    cost: true
    value: {worst: 42, best: 25}
    swing: 77
    rationale: Priority 2 in the source, which gives investment and operating cost a swing of 60 for US$ 13.2 M a year.
  - name: Time below safety stock
    metric: below_safety_pct
    group: Supply risk
    value: {points: [[0, 100], [25, 33.3], [100, 0]]}
    swing: 30
    rationale: Priority 3 in the source. Running on thin stock is a near miss, even when the plant never stops.
    value_rationale: The published rate up to 25%. That the rest of the range counts half as much again is assumed.
  - name: Supported queue
    metric: supported_queue_days
    group: Supply risk
    value: {points: [[1.75, 0], [5.25, 75], [8.75, 100]]}
    swing: 20
    rationale: Priority 4 in the source. The terminals belong to others, so it is worth being able to bear longer queues there.
    value_rationale: The published rate up to the longest queue of any future. That a margin beyond it counts less is assumed.
  - name: Stock capacity
    metric: stock_capacity_t
    group: Operations
    value: {worst: 775000, best: 420000}
    swing: 12
    rationale: Priority 5 in the source. Yards take land and tie up ore.
  - name: SE share
    metric: se_share_pct
    group: Operations
    value: {worst: 30, best: 40}
    swing: 12
    rationale: Priority 5 in the source. The plant prefers more south-east ore in its blend.
  - name: Chartering
    metric: charter
    group: Operations
    value: {worst: 1, best: 0}
    swing: 10
    rationale: Priority 6 in the source. A charter makes the plant depend on the market for vessels.

stakeholders:
  - name: Operations
    rationale: Illustrative, not from the source. It keeps the plant running, whatever it costs.
    swings: {Plant stoppages: 100, Total cost: 46, Time below safety stock: 72, Supported queue: 43,
             Stock capacity: 8, SE share: 24, Chartering: 8}
  - name: Procurement
    rationale: Illustrative, not from the source. It buys the ore, and cares most for the blend.
    swings: {Plant stoppages: 88, Total cost: 90, Time below safety stock: 38, Supported queue: 60,
             Stock capacity: 10, SE share: 100, Chartering: 35}
  - name: Transportation
    rationale: Illustrative, not from the source. It wants a fleet of its own that is cheap to run.
    swings: {Plant stoppages: 76, Total cost: 100, Time below safety stock: 19, Supported queue: 58,
             Stock capacity: 4, SE share: 4, Chartering: 87}
  - name: Inventory
    rationale: Illustrative, not from the source. It wants small yards that never run low.
    swings: {Plant stoppages: 95, Total cost: 49, Time below safety stock: 100, Supported queue: 44,
             Stock capacity: 95, SE share: 14, Chartering: 5}
  - name: Finance
    rationale: Illustrative, not from the source. It watches capital and running costs.
    swings: {Plant stoppages: 36, Total cost: 100, Time below safety stock: 6, Supported queue: 5,
             Stock capacity: 10, SE share: 4, Chartering: 4}

search:
  base: Scenario 4
  designs: 600
  replications: 3
  parameters:
    vessels: {low: 1, high: 4, step: 1}
    charter: {levels: [false, true]}
    se_share: {low: 0.30, high: 0.40, step: 0.01}
    ne_capacity_t: {low: 150000, high: 600000, step: 5000}
    se_capacity_t: {low: 150000, high: 400000, step: 5000}
  limits:
    - {sum: [ne_capacity_t, se_capacity_t], at_most: 775000}

record:
  objectives:
    - Compare the ten designs under equal conditions.
    - Find the design with the least to regret if queues grow.
  scope:
    - {component: "Vessels, their voyages and their dockings", reason: They carry all of the plant's ore.}
    - {component: The plant's berth and its two yards, reason: They limit what can be landed and kept.}
    - {component: Other ships at the terminals, included: false, reason: They appear only as a queueing time.}
    - {component: The price of ore and of yards, included: false, reason: The blend and the yards have criteria of their own.}
  assumptions:
    - Published sailing times are for one way.
    - The spreads of all durations, the opening stock and every sum of money are ours; the source gives none.
    - Vessels visit the terminals in a fixed rotation that follows the blend. The source does not give its rule.
    - The source's criterion of allocation wait is left out. It rewards long queues, and idle vessels are already a cost.
    - A queue is supported if the plant stops for at most one day a year.
  simplifications:
    - {text: A cargo counts as stock from the moment its unloading starts., kind: aggregation}
    - {text: The plant uses ore at a steady rate and never makes up for lost days., kind: fewer rules}
    - {text: Breakdowns and storms are left out., kind: rare event}
