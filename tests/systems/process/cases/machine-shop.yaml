title: Machine shop
source: "SimPy's documentation, the example Machine Shop"
model: process
run: {replications: 40}
parameters:
  horizon: 40320
  at_horizon: stop
  resources:
    repairer: {servers: 1, preemptive: true}
  sources:
    blanks: {population: 10, to: machines}
    chores: {population: 1, to: side job}
  stations:
    machines:
      servers: 10
      service: {distribution: normal, mean: 10, sd: 2}
      up_time: {distribution: exponential, mean: 300}
      repair_time: 30
      repair_needs: repairer
      to: machines
    side job: {needs: repairer, service: 30, to: side job}
options: [{name: One repairer}]
criteria: [{name: Parts, metric: machines.served, value: {better: higher}, swing: 1}]
