title: Electronic assembly and test
source: "After Kelton, Sadowski and Zupick, Simulation with Arena, models 4-1 and 4-2"
model: process
run: {replications: 300}
parameters:
  horizon: 1920
  at_horizon: stop
  period: 480
  sources:
    part A: {gap: {distribution: exponential, mean: 5}, to: preparation A}
    part B: {gap: {distribution: exponential, mean: 30}, group: 4, to: preparation B}
  stations:
    preparation A: {service: {distribution: triangular, low: 1, mode: 4, high: 8}, to: sealer}
    preparation B: {service: {distribution: triangular, low: 3, mode: 5, high: 10}, to: sealer}
    sealer:
      service: {distribution: triangular, low: 1, mode: 3, high: 4}
      by_class: {part B: {service: {distribution: weibull, scale: 2.5, shape: 5.3}}}
      to: {rework: 0.09}
    rework: {service: {distribution: exponential, mean: 45}, set: {reworked: 1}}
  stretches:
    not reworked: {if: not reworked}
    reworked: {if: reworked}
options:
  - name: Plain
  - name: Shifts and failures
    parameters:
      horizon: 9600
      stations.rework.servers: [1, 2]
      stations.rework.overtime: false
      stations.sealer.up_time: {distribution: exponential, mean: 120}
      stations.sealer.repair_time: {distribution: exponential, mean: 4}
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
