title: One server who is interrupted for urgent work
model: process
run: {replications: 20}
parameters:
  horizon: 50000
  warm_up: 500
  resources:
    server: {preemptive: true}
  sources:
    urgent: {gap: {distribution: exponential, mean: 3.33333333}, priority: 0, to: desk}
    routine: {gap: {distribution: exponential, mean: 2.5}, to: desk}
  stations:
    desk: {needs: server, service: {distribution: exponential, mean: 1}}
options: [{name: Resume}]
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
