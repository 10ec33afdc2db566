format: 1
title: Ore fleet and stockyards
question: How many vessels, how much yard and which blend keep a steel plant supplied with ore?
description: >-
  A steel plant's own vessels fetch iron ore from two terminals. Ten designs from a published study are simulated for
  25 years, each at the terminal queues that the study gave it. The weights and their ranges are the published ones;
  the stakeholders' swings are illustrative.
caveat: >-
  The source chose Scenario 4. Our model does not reproduce its stoppages in Scenario 5, which is also tested at shorter
  queues; "Ore fleet under uncertain queues" tests all alike. Prices and the stakeholders' swings are illustrative.
source: >-
  Brito, Silva, Trevisan and Botter, "Discrete Event Simulation Combined with Multiple Criteria Decision Analysis as a
  Decision Support Methodology in Complex Logistics Systems" (InTech, 2012), doi:10.5772/50107
gallery:
  group: Steel plant
  purpose: The record of the source's experiment, in which the designs meet different queues.
model: steel_fleet
run: {replications: 20, seed: 1}
parameters:
  horizon_years: 25
  dispatch: rotation

options:
  - name: Scenario 1
    note: Two vessels, 30% south-east ore, 775,000 t of yard, queue level 1
    parameters: {vessels: 2, charter: false, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000, queue_level: 1}
  - name: Scenario 2
    note: Two vessels and a charter, 30% south-east ore, 775,000 t of yard, queue level 2
    parameters: {vessels: 2, charter: true, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000, queue_level: 2}
  - name: Scenario 3
    note: Two vessels, 35% south-east ore, 775,000 t of yard, queue level 1
    parameters: {vessels: 2, charter: false, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000, queue_level: 1}
  - name: Scenario 4
    note: Two vessels and a charter, 35% south-east ore, 775,000 t of yard, queue level 2
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000, queue_level: 2}
  - name: Scenario 5
    note: Two vessels, 40% south-east ore, 775,000 t of yard, queue level 1
    parameters: {vessels: 2, charter: false, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000, queue_level: 1}
  - name: Scenario 6
    note: Two vessels and a charter, 40% south-east ore, 775,000 t of yard, queue level 1
    parameters: {vessels: 2, charter: true, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000, queue_level: 1}
  - name: Scenario 7
    note: Two vessels and a charter, 35% south-east ore, 650,000 t of yard, queue level 1
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 375000, se_capacity_t: 275000, queue_level: 1}
  - name: Scenario 8
    note: Three vessels, 30% south-east ore, 420,000 t of yard, queue level 3
    parameters: {vessels: 3, charter: false, se_share: 0.30, ne_capacity_t: 185000, se_capacity_t: 235000, queue_level: 3}
  - name: Scenario 9
    note: Three vessels, 35% south-east ore, 445,000 t of yard, queue level 3
    parameters: {vessels: 3, charter: false, se_share: 0.35, ne_capacity_t: 170000, se_capacity_t: 275000, queue_level: 3}
  - name: Scenario 10
    note: Three vessels, 40% south-east ore, 470,000 t of yard, queue level 3
    parameters: {vessels: 3, charter: false, se_share: 0.40, ne_capacity_t: 155000, se_capacity_t: 315000, queue_level: 3}

# Each swing is 60 divided by the published priority, and belongs to the published range of its criterion.
criteria:
  - name: Plant stoppages
    metric: stoppage_days
    group: Supply risk
    value: {points: [[0, 100], [1, 50], [2, 25], [3, 12.5], [18, 0]]}
    swing: 60
    rationale: Priority 1 in the source. Lost production outweighs everything else, and the first lost day hurts most.
  - name: Investment NPV
    metric: npv
    group: Cost
    cost: true
    value: {worst: 134.3, best: 87.3}
    swing: 30
    rationale: Priority 2 in the source. Capital for vessels, and charter hire, come next to keeping the plant running.
    value_rationale: The published range, 100% to 65% of the dearest option, which costs US$ 134.3 M here.
  - name: Operating cost
    metric: operating_cost
    group: Cost
    cost: true
    value: {worst: 25.9, best: 17.6}
    swing: 30
    rationale: Priority 2 in the source. Fuel, crews and port calls count as much as the investment.
    value_rationale: The published range, 100% to 68% of the dearest option, which costs US$ 25.9 M a year here.
  - name: Time below safety stock
    metric: below_safety_pct
    group: Supply risk
    value: {worst: 25, best: 0}
    swing: 20
    rationale: Priority 3 in the source. Running on thin stock is a near miss, even when the plant never stops.
  - name: Supported queue
    metric: supported_queue_days
    group: Supply risk
    value: {worst: 1.75, best: 5.25}
    swing: 15
    rationale: Priority 4 in the source. The terminals belong to others, so it is worth being able to bear longer queues there.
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
  - name: Allocation wait
    metric: allocation_wait_h
    group: Operations
    value: {worst: 24, best: 4}
    swing: 10
    rationale: Priority 6 in the source. A vessel that waits for orders is paid for and unused.

stakeholders:
  - name: Operations
    rationale: Illustrative, not from the source. It keeps the plant running, whatever it costs.
    swings: {Plant stoppages: 100, Investment NPV: 20, Operating cost: 25, Time below safety stock: 60,
             Supported queue: 40, Stock capacity: 10, SE share: 30, Chartering: 10, Allocation wait: 5}
  - name: Procurement
    rationale: Illustrative, not from the source. It buys the ore, and cares most for the blend.
    swings: {Plant stoppages: 70, Investment NPV: 30, Operating cost: 40, Time below safety stock: 25,
             Supported queue: 45, Stock capacity: 10, SE share: 100, Chartering: 35, Allocation wait: 5}
  - name: Transportation
    rationale: Illustrative, not from the source. It wants a busy fleet of its own.
    swings: {Plant stoppages: 70, Investment NPV: 30, Operating cost: 60, Time below safety stock: 15,
             Supported queue: 50, Stock capacity: 5, SE share: 5, Chartering: 100, Allocation wait: 70}
  - name: Inventory
    rationale: Illustrative, not from the source. It wants small yards that never run low.
    swings: {Plant stoppages: 80, Investment NPV: 20, Operating cost: 20, Time below safety stock: 70,
             Supported queue: 35, Stock capacity: 100, SE share: 15, Chartering: 5, Allocation wait: 5}
  - name: Finance
    rationale: Illustrative, not from the source. It watches capital and running costs.
    swings: {Plant stoppages: 70, Investment NPV: 100, Operating cost: 90, Time below safety stock: 10,
             Supported queue: 10, Stock capacity: 25, SE share: 10, Chartering: 10, Allocation wait: 10}

# Designs take the queue level of the base option.
search:
  base: Scenario 4
  designs: 2400
  replications: 5
  parameters:
    vessels: {low: 1, high: 4, step: 1}
    charter: {levels: [false, true]}
    se_share: {low: 0.30, high: 0.40, step: 0.01}
    ne_capacity_t: {low: 150000, high: 600000, step: 5000}
    se_capacity_t: {low: 150000, high: 400000, step: 5000}
  limits:
    - {sum: [ne_capacity_t, se_capacity_t], at_most: 775000}

# Every factor is an assumption of ours.
screening:
  option: Scenario 4
  response: score
  runs: 64
  replications: 10
  factors:
    ne_queue_days.cv: {low: 0.1, high: 1}
    se_queue_days.cv: {low: 0.1, high: 1}
    unload_days.cv: {low: 0.05, high: 0.3}
    congestion_cv: {low: 0, high: 0.5}
    dispatch: {low: least_cover, high: rotation}
    opening_stock_share: {low: 0.6, high: 1}
    vessel_price_musd: {low: 50, high: 60}
    sea_fuel_usd_per_day: {low: 14000, high: 18000}

record:
  objectives:
    - Choose the fleet, the yards and the blend for 5 Mt of ore a year.
    - See how far the published results follow from the published inputs.
  scope:
    - {component: "Vessels, their voyages and their dockings", reason: They carry all of the plant's ore.}
    - {component: The plant's berth and its two yards, reason: They limit what can be landed and kept.}
    - {component: Other ships at the terminals, included: false, reason: They appear only as a queueing time.}
    - {component: The price of ore and of yards, included: false, reason: The blend and the yards have criteria of their own.}
  assumptions:
    - Published sailing times are for one way.
    - The spreads of all durations, the opening stock and every sum of money are ours; the source gives none.
    - Vessels visit the terminals in a fixed rotation that follows the blend. The source does not give its rule.
    - Each option meets its own queue level, as in the source, and is credited with supporting that queue.
  simplifications:
    - {text: A cargo counts as stock from the moment its unloading starts., kind: aggregation}
    - {text: The plant uses ore at a steady rate and never makes up for lost days., kind: fewer rules}
    - {text: Breakdowns and storms are left out., kind: rare event}
