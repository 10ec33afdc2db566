title: Jobs in two halves
model: process
run: {replications: 20}
parameters:
  horizon: 50000
  warm_up: 500
  sources:
    jobs: {gap: {distribution: exponential, mean: 2}, to: fork}
  stations:
    fork: {split: [left, right]}
    left: {service: {distribution: exponential, mean: 1}, to: both}
    right: {service: {distribution: exponential, mean: 1}, to: both}
    both: {join: 2}
options: [{name: Halves}]
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
