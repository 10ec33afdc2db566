format: 1
title: Cement works, own or charter
question: Should a coastal cement works buy vessels, charter them, or mix sizes to bring in its three materials?
description: >-
  A grinding plant blends clinker, slag and gypsum, each shipped from its own terminal to its own yard, and stops when
  any runs out. Seven fleets meet the same sampled demand, queues and prices for 15 years. The works is invented.
caveat: Every figure in this study is assumed, to show the method. Put in your own before you draw any conclusion.
gallery:
  purpose: A pattern for any bulk fleet, with several materials and classes of vessel. All figures are assumed.
model: bulk_fleet
run: {samples: 64, replications: 2, seed: 1}
parameters:
  demand_t_per_year: 1400000
  horizon_years: 15
  berths: 1
  safety_days: 15
  charter: false
  unload_days: {distribution: gamma, mean: 3, cv: 0.15}
  docking_interval_years: 2.5
  docking_days: {distribution: uniform, low: 15, high: 35}
  port_fuel_usd_per_day: 1500
  plant_mooring_usd: 12000
  materials:
    clinker:  # It has no share, and so takes the rest.
      capacity_t: 120000
      sail_days: {distribution: gamma, mean: 3, cv: 0.1}
      queue_days: {distribution: gamma, mean: 1.5, cv: 0.7}
      load_days: {distribution: gamma, mean: 2, cv: 0.15}
      mooring_usd: 20000
    slag:
      share: 0.2
      capacity_t: 70000
      sail_days: {distribution: gamma, mean: 6, cv: 0.1}
      queue_days: {distribution: gamma, mean: 2, cv: 0.7}
      load_days: {distribution: gamma, mean: 2, cv: 0.15}
      mooring_usd: 20000
    gypsum:
      share: 0.05
      capacity_t: 40000
      sail_days: {distribution: gamma, mean: 4, cv: 0.1}
      queue_days: {distribution: gamma, mean: 0.5, cv: 0.7}
      load_days: {distribution: gamma, mean: 2, cv: 0.15}
      mooring_usd: 15000
  fleet:
    handysize: {vessels: 2, cargo_t: 30000, vessel_price_musd: 28, running_usd_per_day: 5500, sea_fuel_usd_per_day: 10000}
    chartered: {vessels: 0, cargo_t: 30000, chartered: true, charter_usd_per_day: 13000, sea_fuel_usd_per_day: 10000}
    supramax: {vessels: 0, cargo_t: 55000, handling_factor: 1.6, vessel_price_musd: 34, running_usd_per_day: 6200,
               sea_fuel_usd_per_day: 13500}
    coaster: {vessels: 0, cargo_t: 12000, sailing_factor: 1.15, handling_factor: 0.5, vessel_price_musd: 14,
              running_usd_per_day: 4000, sea_fuel_usd_per_day: 5500}

options:
  - name: Own 2 handysizes
    note: Two vessels of 30,000 t.
  - name: Own 3 handysizes
    note: Three vessels of 30,000 t.
    parameters: {fleet.handysize.vessels: 3}
  - name: Own 1 handysize, charter 1
    note: Two vessels of 30,000 t. The chartered one loses no time to dockings.
    parameters: {fleet.handysize.vessels: 1, fleet.chartered.vessels: 1}
  - name: Charter 2 handysizes
    note: Two vessels of 30,000 t, hired throughout.
    parameters: {fleet.handysize.vessels: 0, fleet.chartered.vessels: 2}
  - name: Own 2 handysizes and a coaster
    note: Two vessels of 30,000 t, and one of 12,000 t.
    parameters: {fleet.coaster.vessels: 1}
  - name: Own a supramax and a handysize
    note: Vessels of 55,000 t and 30,000 t. The larger cannot land gypsum, whose yard is too small.
    parameters: {fleet.handysize.vessels: 1, fleet.supramax.vessels: 1}
  - name: Own a supramax and a coaster, larger yards
    note: Vessels of 55,000 t and 12,000 t, with 40,000 t more room for clinker and 20,000 t more for slag.
    parameters: {fleet.handysize.vessels: 0, fleet.supramax.vessels: 1, fleet.coaster.vessels: 1,
                 materials.clinker.capacity_t: 160000, materials.slag.capacity_t: 90000}

uncertainties:
  demand_t_per_year:
    distribution: triangular
    low: 1150000
    mode: 1400000
    high: 1700000
    rationale: Assumed. Sales follow the building trade, which nobody can forecast for 15 years.
  materials.clinker.queue_days:
    low: 1
    high: 4
    rationale: Assumed. The clinker terminal is shared with other buyers, and its mean queue may grow.
  materials.slag.share:
    low: 0.15
    high: 0.3
    rationale: Assumed. Customers may ask for cement with less clinker, and slag comes from twice as far.
  fleet.chartered.charter_usd_per_day:
    distribution: triangular
    low: 9000
    mode: 13000
    high: 20000
    rationale: Assumed. The mean rate of hire over 15 years, in a market that swings widely.

criteria:
  - name: Plant stoppages
    metric: stoppage_days
    value: {worst: 100, best: 0}
    swing: 100
    rationale: Assumed. A lost day is as bad as US$ 0.15 M of cost.
  - name: Total cost
    metric: total_cost
    cost: true
    value: {worst: 26, best: 11}
    swing: 100
    rationale: Assumed. Hire, fuel, crews, port calls and the investment, all as a sum a year.
  - name: Yard capacity
    metric: stock_capacity_t
    value: {worst: 350000, best: 150000}
    swing: 16
    rationale: Assumed. A tonne of covered storage counts as US$ 12 a year.

search:
  base: Own 2 handysizes
  designs: 120
  replications: 1
  parameters:
    fleet.handysize.vessels: {low: 0, high: 2, step: 1}
    fleet.chartered.vessels: {low: 0, high: 2, step: 1}
    fleet.supramax.vessels: {low: 0, high: 1, step: 1}
    fleet.coaster.vessels: {low: 0, high: 1, step: 1}
    materials.clinker.capacity_t: {low: 80000, high: 160000, step: 20000}
    materials.slag.capacity_t: {low: 50000, high: 90000, step: 20000}

record:
  objectives:
    - Choose the vessels and yards that keep the works supplied at the least cost.
  scope:
    - {component: "Vessels, the berth and the three yards", reason: They decide whether material is there when needed.}
    - {component: The mill and its customers, included: false, reason: They appear only as a steady demand.}
  assumptions:
    - Every figure is assumed; none comes from a real works.
    - An idle vessel fetches the material that would have the fewest days left on its return.
  simplifications:
    - {text: Idle vessels earn nothing by carrying for others., kind: fewer rules}
    - {text: A cargo counts as stock from the moment its unloading starts., kind: aggregation}
