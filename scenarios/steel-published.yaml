format: 1
title: Ore fleet, from the published results
question: Which ore fleet wins on the results that the source printed?
description: >-
  The results table of the ore-fleet study, scored with its own priorities and value functions. Nothing is simulated,
  so this is also the pattern for results from any other simulator. Costs are shares of the dearest option's.
source: >-
  Brito, Silva, Trevisan and Botter, "Discrete Event Simulation Combined with Multiple Criteria Decision Analysis as a
  Decision Support Methodology in Complex Logistics Systems" (InTech, 2012), doi:10.5772/50107
gallery:
  group: Steel plant
  purpose: The source's own table of results, scored with nothing simulated.
table: steel-published.csv

options:
  - name: Scenario 1
    note: Two vessels, 30% south-east ore, 775,000 t of yard, queue level 1
  - name: Scenario 2
    note: Two vessels and a charter, 30% south-east ore, 775,000 t of yard, queue level 2
  - name: Scenario 3
    note: Two vessels, 35% south-east ore, 775,000 t of yard, queue level 1
  - name: Scenario 4
    note: Two vessels and a charter, 35% south-east ore, 775,000 t of yard, queue level 2
  - name: Scenario 5
    note: Two vessels, 40% south-east ore, 775,000 t of yard, queue level 1
  - name: Scenario 6
    note: Two vessels and a charter, 40% south-east ore, 775,000 t of yard, queue level 1
  - name: Scenario 7
    note: Two vessels and a charter, 35% south-east ore, 650,000 t of yard, queue level 1
  - name: Scenario 8
    note: Three vessels, 30% south-east ore, 420,000 t of yard, queue level 3
  - name: Scenario 9
    note: Three vessels, 35% south-east ore, 445,000 t of yard, queue level 3
  - name: Scenario 10
    note: Three vessels, 40% south-east ore, 470,000 t of yard, queue level 3

criteria:
  - name: Plant stoppages
    metric: stoppage_days
    group: Supply risk
    unit: days a year
    value: {points: [[0, 100], [1, 50], [2, 25], [3, 12.5], [18, 0]]}
    priority: 1
    rationale: Lost production outweighs everything else, and the first lost day hurts most.
  - name: Investment NPV
    metric: npv
    group: Cost
    unit: of the dearest
    cost: true
    value: {better: lower}
    priority: 2
    rationale: Capital for vessels, and charter hire, come next to keeping the plant running.
  - name: Operating cost
    metric: operating_cost
    group: Cost
    unit: of the dearest
    cost: true
    value: {better: lower}
    priority: 2
    rationale: Fuel, crews and port calls count as much as the investment.
  - name: Time below safety stock
    metric: below_safety_pct
    group: Supply risk
    unit: '%'
    value: {better: lower, best: 0}
    priority: 3
    rationale: Running on thin stock is a near miss, even when the plant never stops.
  - name: Supported queue
    metric: supported_queue_days
    group: Supply risk
    unit: days
    value: {better: higher}
    priority: 4
    rationale: The terminals belong to others, so it is worth being able to bear longer queues there.
  - name: Stock capacity
    metric: stock_capacity_t
    group: Operations
    unit: t
    value: {better: lower}
    priority: 5
    rationale: Yards take land and tie up ore.
  - name: SE share
    metric: se_share_pct
    group: Operations
    unit: '%'
    value: {worst: 30, best: 40}
    priority: 5
    rationale: The plant prefers more south-east ore in its blend.
  - name: Chartering
    metric: charter
    group: Operations
    unit: yes/no
    value: {worst: 1, best: 0}
    priority: 6
    rationale: A charter makes the plant depend on the market for vessels.
  - name: Allocation wait
    metric: allocation_wait_h
    group: Operations
    unit: h
    value: {better: lower, worst: 24}
    priority: 6
    rationale: A vessel that waits for orders is paid for and unused.

record:
  objectives:
    - Recompute the source's ranking from its Table 7.
  assumptions:
    - Weights are exactly in proportion to 1/priority; the source prints them rounded.
    - Values come from the stated value functions, and not from Table 9, which has two slips.
