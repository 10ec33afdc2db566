title: Items that gather in fours
model: process
run: {replications: 20}
parameters:
  horizon: 50000
  warm_up: 500
  sources:
    items: {gap: {distribution: exponential, mean: 1}, to: oven}
  stations:
    oven: {batch: 4, service: {distribution: exponential, mean: 3}}
options: [{name: Fours}]
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
