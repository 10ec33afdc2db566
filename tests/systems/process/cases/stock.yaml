title: An (s, S) stock
source: "Law, Simulation Modeling and Analysis, the single-product inventory system"
model: process
run: {replications: 100}
parameters:
  time_unit: months
  horizon: 120
  at_horizon: stop
  stocks:
    shelf:
      initial: 60
      when_empty: backlog
      reorder: {below: 20, up_to: 40, review: 1, lead_time: {distribution: uniform, low: 0.5, high: 1}}
      order_cost: 32
      unit_cost: 3
      holding_cost: 1
      backlog_cost: 5
  sources:
    demands: {gap: {distribution: exponential, mean: 0.1}, to: sale}
  stations:
    sale: {takes: {shelf: {distribution: empirical, values: [1, 2, 2, 3, 3, 4]}}}
options:
  - {name: "20, 40", parameters: {stocks.shelf.reorder.below: 20, stocks.shelf.reorder.up_to: 40}}
  - {name: "20, 60", parameters: {stocks.shelf.reorder.below: 20, stocks.shelf.reorder.up_to: 60}}
  - {name: "20, 80", parameters: {stocks.shelf.reorder.below: 20, stocks.shelf.reorder.up_to: 80}}
  - {name: "20, 100", parameters: {stocks.shelf.reorder.below: 20, stocks.shelf.reorder.up_to: 100}}
  - {name: "40, 60", parameters: {stocks.shelf.reorder.below: 40, stocks.shelf.reorder.up_to: 60}}
  - {name: "40, 80", parameters: {stocks.shelf.reorder.below: 40, stocks.shelf.reorder.up_to: 80}}
  - {name: "40, 100", parameters: {stocks.shelf.reorder.below: 40, stocks.shelf.reorder.up_to: 100}}
  - {name: "60, 80", parameters: {stocks.shelf.reorder.below: 60, stocks.shelf.reorder.up_to: 80}}
  - {name: "60, 100", parameters: {stocks.shelf.reorder.below: 60, stocks.shelf.reorder.up_to: 100}}
criteria: [{name: Cost, metric: shelf.cost, value: {better: lower}, swing: 1}]
