title: Bank with a queue for each teller
source: "Law, Simulation Modeling and Analysis, the multiteller bank, without jockeying"
model: process
run: {replications: 600}
parameters:
  horizon: 480
  sources:
    customers:
      gap: {distribution: exponential, mean: 1}
      to: {shortest: [teller 1, teller 2, teller 3, teller 4, teller 5, teller 6]}
  stations:
    teller 1: &teller {service: {distribution: exponential, mean: 4.5}}
    teller 2: *teller
    teller 3: *teller
    teller 4: *teller
    teller 5: *teller
    teller 6: *teller
options:
  - {name: Five, parameters: {sources.customers.to.shortest: [teller 1, teller 2, teller 3, teller 4, teller 5]}}
  - {name: Six}
criteria: [{name: Wait, metric: wait, value: {better: lower}, swing: 1}]
