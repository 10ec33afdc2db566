format: 1
title: Ore fleet, São Luís
question: Two vessels or three?
description: Every section of a study of a model.
caveat: Only a test.
source: Written for this test
model: steel_fleet
run: {replications: 3, seed: 7}
parameters: {horizon_years: 3, unload_days: {distribution: triangular, low: 3, mode: 3.25, high: 4}}
options:
  - {name: Two, parameters: {vessels: 2, charter: true}}
  - {name: Three, note: A third vessel, parameters: {vessels: 3, se_load_days.mean: 1.5}}
futures:
  - {name: Calm, probability: 0.7}
  - {name: Busy, probability: 0.3, parameters: {ne_queue_days: {distribution: gamma, mean: 6, cv: 0.3}}}
criteria:
  - name: Stoppages
    metric: stoppage_days
    group: Supply/Risk
    value: {points: [[0, 100], [1, 50], [18, 0]]}
    swing: 100
    rationale: The first day hurts most.
    value_rationale: As the plant says.
  - {name: Investment, metric: npv, cost: true, value: {better: lower}, swing: 50}
  - {name: Wait, metric: allocation_wait_h, unit: hours, value: {worst: 200, best: 0, midvalue: 60}, swing: 10}
  - {name: Union, scores: {Two: low, Three: high}, value: {levels: {low: 0, high: 100}}, swing: 20}
limits:
  - {metric: demand_met_pct, at_least: 50, rationale: Contracts}
stakeholders:
  - {name: Finance, swings: {Stoppages: 60, Investment: 100, Wait: 5, Union: 10}, rationale: Cash first}
search:
  base: Two
  designs: 6
  replications: 2
  parameters:
    vessels: {low: 2, high: 3, step: 1}
    ne_capacity_t: {levels: [400000, 500000]}
  limits:
    - {sum: [ne_capacity_t], at_most: 500000}
screening:
  option: Two
  future: Calm
  response: allocation_wait_h
  runs: 8
  replications: 2
  factors:
    se_share: {low: 0.3, high: 0.4}
    berths: {low: 1, high: 2}
    cargo_t: {low: 110000, high: 120000}
record:
  background: The plant grows.
  objectives: [Choose a fleet.]
  plan: Two weeks.
  scope: [{component: Railway, included: false, reason: Never the bottleneck}]
  detail: [{component: Vessel, detail: Docking, comment: Staggered}]
  assumptions: [Prices hold.]
  simplifications: [{text: No storms., kind: rare event}]
  review: [{item: Traced by hand, done: true, note: Vessel 1}]
  changes: [{date: "2026-12-21", author: Operations, reason: Review, change: A future, impact: None}]
