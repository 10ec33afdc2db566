format: 1
title: Ore fleet under uncertain queues
question: Which fleet, yards and blend should a steel plant choose, when nobody knows how long the port queues will be?
description: >-
  A steel plant's own vessels fetch iron ore from a north-east (NE) and a south-east (SE) terminal, and the plant stops
  if either ore runs out. Ten designs from a published study, and three more with other yards, all meet the same sampled
  queues, dockings, demand and prices for 25 years.
caveat: >-
  Demand, mean voyage times and ten of the designs are published. Prices, the ranges of the uncertainties and the swings
  are assumed. Storms and breakdowns are left out, and the model does not reproduce the source's stoppages at short
  queues; both favour small fleets and yards. Blends outside the source's 30% to 40% are not tried.
source: >-
  Brito, Silva, Trevisan and Botter, "Discrete Event Simulation Combined with Multiple Criteria Decision Analysis as a
  Decision Support Methodology in Complex Logistics Systems" (InTech, 2012), doi:10.5772/50107
gallery:
  group: Steel plant
  purpose: Start here. The designs meet the same uncertain queues, demand and prices.
model: steel_fleet
run: {samples: 100, replications: 2, seed: 1}
parameters:
  horizon_years: 25

options:
  - name: 2 vessels, 30% SE ore
    note: Yards of 550,000 t for north-east ore and 225,000 t for south-east ore. The source's Scenario 1.
    parameters: {vessels: 2, charter: false, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000}
  - name: 2 vessels, 35% SE ore
    note: Yards of 500,000 t and 275,000 t. The source's Scenario 3.
    parameters: {vessels: 2, charter: false, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000}
  - name: 2 vessels, 40% SE ore
    note: Yards of 475,000 t and 300,000 t. The source's Scenario 5.
    parameters: {vessels: 2, charter: false, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000}
  - name: 2 vessels + charter, 30% SE ore
    note: A hired vessel covers dockings. Yards of 550,000 t and 225,000 t. The source's Scenario 2.
    parameters: {vessels: 2, charter: true, se_share: 0.30, ne_capacity_t: 550000, se_capacity_t: 225000}
  - name: 2 vessels + charter, 35% SE ore
    note: A hired vessel covers dockings. Yards of 500,000 t and 275,000 t. The source's Scenario 4, which it chose.
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 500000, se_capacity_t: 275000}
  - name: 2 vessels + charter, 40% SE ore
    note: A hired vessel covers dockings. Yards of 475,000 t and 300,000 t. The source's Scenario 6.
    parameters: {vessels: 2, charter: true, se_share: 0.40, ne_capacity_t: 475000, se_capacity_t: 300000}
  - name: 2 vessels + charter, 35% SE, smaller NE yard
    note: A hired vessel covers dockings. Yards of 375,000 t and 275,000 t. The source's Scenario 7.
    parameters: {vessels: 2, charter: true, se_share: 0.35, ne_capacity_t: 375000, se_capacity_t: 275000}
  - name: 3 vessels, 30% SE ore
    note: Yards of 185,000 t and 235,000 t. The source's Scenario 8.
    parameters: {vessels: 3, charter: false, se_share: 0.30, ne_capacity_t: 185000, se_capacity_t: 235000}
  - name: 3 vessels, 35% SE ore
    note: Yards of 170,000 t and 275,000 t. The source's Scenario 9.
    parameters: {vessels: 3, charter: false, se_share: 0.35, ne_capacity_t: 170000, se_capacity_t: 275000}
  - name: 3 vessels, 40% SE ore
    note: Yards of 155,000 t and 315,000 t. The source's Scenario 10.
    parameters: {vessels: 3, charter: false, se_share: 0.40, ne_capacity_t: 155000, se_capacity_t: 315000}
  - name: 2 vessels, 30% SE, smaller NE yard
    note: Yards of 375,000 t and 225,000 t. Not in the source; about the best that the search finds.
    parameters: {vessels: 2, charter: false, se_share: 0.30, ne_capacity_t: 375000, se_capacity_t: 225000}
  - name: 2 vessels + charter, 30% SE, smaller NE yard
    note: A hired vessel covers dockings. Yards of 325,000 t and 225,000 t. Not in the source.
    parameters: {vessels: 2, charter: true, se_share: 0.30, ne_capacity_t: 325000, se_capacity_t: 225000}
  - name: 3 vessels, 40% SE, larger NE yard
    note: Yards of 275,000 t and 225,000 t. Not in the source, whose three-vessel designs leave little room for delays.
    parameters: {vessels: 3, charter: false, se_share: 0.40, ne_capacity_t: 275000, se_capacity_t: 225000}

uncertainties:
  queue_level:
    distribution: triangular
    low: 1
    mode: 1
    high: 3
    rationale: The source tries its usual queues, double and treble (published). That longer ones are less likely is assumed.
  congestion_cv:
    low: 0
    high: 0.5
    rationale: Assumed. The source gives mean queues only, and a terminal can stay busy for a whole season.
  ne_queue_days.cv:
    low: 0.1
    high: 1
    rationale: Assumed. From nearly constant queues to the spread of a purely random one.
  se_queue_days.cv:
    low: 0.1
    high: 1
    rationale: Assumed, as for the north-east terminal.
  unload_days.cv:
    low: 0.05
    high: 0.3
    rationale: Assumed. The source gives only the mean.
  docking_stagger:
    low: 0
    high: 1
    rationale: The source does not say whether dockings are spread out. Vessels bought together may fall due together.
  dispatch:
    levels: [rotation, least_cover, top_up]
    rationale: The source does not give the plant's rule for sending vessels out, so all three of ours are tried.
  demand_t_per_year:
    low: 4800000
    high: 5200000
    rationale: The source gives 5 Mt a year (published). That it may be 4% more or less is assumed.
  vessel_price_musd:
    distribution: triangular
    low: 45
    mode: 55
    high: 70
    rationale: Assumed. The source gives no prices, and shipyards' quotes overrun more often than they fall.
  sea_fuel_usd_per_day:
    low: 12000
    high: 20000
    rationale: Assumed. Fuel may average a quarter more or less than US$ 16,000 a day over the life of the fleet.

# Every value function is a straight line over all that the samples reach, so each swing is a rate of exchange.
criteria:
  - name: Plant stoppages
    metric: stoppage_days
    group: Supply risk
    value: {worst: 50, best: 0}
    swing: 100
    rationale: The source's first priority. A lost day is assumed to be as bad as US$ 1 M of cost.
    value_rationale: Each lost day counts the same, up to the worst that any design meets.
  - name: Time below safety stock
    metric: below_safety_pct
    group: Supply risk
    value: {worst: 100, best: 0}
    swing: 15
    rationale: Assumed. Thin stock leaves the plant open to storms and strikes, which the model leaves out.
  - name: Total cost
    metric: total_cost
    group: Cost
    cost: true
    value: {worst: 50, best: 25}
    swing: 50
    rationale: The source's second priority. Investment and operating cost are added, so that money counts once.
  - name: Yard capacity
    metric: stock_capacity_t
    group: Operations
    value: {worst: 800000, best: 300000}
    swing: 8
    rationale: Yards take land and tie up ore. At US$ 8 a year for each tonne, this is about the source's rate against cost.
  - name: South-east ore in the blend
    metric: se_share_pct
    group: Operations
    value: {worst: 30, best: 40}
    swing: 5
    rationale: The plant prefers more south-east ore. Ten points count as US$ 2.5 M a year, about the source's rate.
  - name: Chartering
    metric: charter
    group: Operations
    value: {worst: 1, best: 0}
    swing: 4
    rationale: Depending on the market for vessels counts as US$ 2 M a year beyond the hire, about the source's rate.

stakeholders:
  - name: Operations
    rationale: Illustrative, not from the source. It keeps the plant running, almost whatever it costs.
    swings: {Plant stoppages: 100, Time below safety stock: 25, Total cost: 15, Yard capacity: 2,
             South-east ore in the blend: 3, Chartering: 1}
  - name: Procurement
    rationale: Illustrative, not from the source. It buys the ore, and cares much for the blend.
    swings: {Plant stoppages: 100, Time below safety stock: 10, Total cost: 50, Yard capacity: 5,
             South-east ore in the blend: 20, Chartering: 4}
  - name: Finance
    rationale: Illustrative, not from the source. It watches capital and running costs.
    swings: {Plant stoppages: 100, Time below safety stock: 5, Total cost: 90, Yard capacity: 15,
             South-east ore in the blend: 4, Chartering: 4}

search:
  base: 2 vessels, 30% SE ore
  designs: 200
  replications: 1
  parameters:
    vessels: {low: 2, high: 3, step: 1}
    charter: {levels: [false, true]}
    se_share: {low: 0.30, high: 0.40, step: 0.05}
    ne_capacity_t: {low: 150000, high: 550000, step: 25000}
    se_capacity_t: {low: 150000, high: 325000, step: 25000}
  limits:
    - {sum: [ne_capacity_t, se_capacity_t], at_most: 775000}

record:
  objectives:
    - Choose the fleet, the yards and the blend for about 5 Mt of ore a year.
    - Find out which unknown is worth looking into before choosing.
  scope:
    - {component: "Vessels, their voyages and their dockings", reason: They carry all of the plant's ore.}
    - {component: The plant's berth and its two yards, reason: They limit what can be landed and kept.}
    - {component: Other ships at the terminals, included: false, reason: They appear only as a queueing time.}
    - {component: The price of ore and of yards, included: false, reason: The blend and the yards have criteria of their own.}
  assumptions:
    - Published sailing times are for one way.
    - The spreads of all durations, the opening stock and every sum of money are ours; the source gives none.
    - The uncertainties are independent of each other, and each keeps its level for all 25 years.
  simplifications:
    - {text: A cargo counts as stock from the moment its unloading starts., kind: aggregation}
    - {text: The plant uses ore at a steady rate and never makes up for lost days., kind: fewer rules}
    - {text: The fleet is never enlarged later on., kind: fewer rules}
    - {text: Breakdowns and storms are left out., kind: rare event}
