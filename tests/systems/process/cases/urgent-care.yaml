title: Urgent care centre
source: "Monks and Harper, treat-sim, after Nelson, Foundations and Methods of Stochastic Simulation"
model: process
run: {replications: 400}
parameters:
  horizon: 1140
  period: 60
  demand: 0.0333333333333  # The arrivals below are those of thirty days.
  sources:
    patients:
      arrivals_per_period: [71, 84, 265, 313, 444, 788, 942, 542, 494, 361, 348, 866, 541, 345, 159, 122, 66, 63]
      to: triage
  stations:
    triage: {service: {distribution: exponential, mean: 3}, to: {stabilisation: 0.12, registration: 0.88}}
    stabilisation: {servers: 2, service: {distribution: exponential, mean: 90}, set: {trauma: 1}, to: trauma cubicle}
    trauma cubicle: {service: {distribution: lognormal, mean: 30, cv: 0.0666667}}
    registration: {service: {distribution: lognormal, mean: 5, cv: 0.282843}, to: examination}
    examination:
      servers: 3
      set: {drawn: {distribution: normal, mean: 16, sd: 1.732051}}
      service: max(drawn, 0.5)
      to: {minor cubicle: 0.6}
    minor cubicle: {service: {distribution: lognormal, mean: 13.3, cv: 0.106332}}
  stretches:
    minor stay: {if: not trauma}
    trauma stay: {if: trauma}
options:
  - {name: Cut, parameters: {at_horizon: stop}}
  - {name: Drain}
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
