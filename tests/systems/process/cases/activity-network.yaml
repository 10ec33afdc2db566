title: Activity network
source: "The SimOpt library, the stochastic activity network"
model: process
run: {replications: 20}
parameters:
  horizon: 10000
  sources:
    projects: {gap: 1, set: {begun: now}, to: node 1}
  stations:
    node 1: {split: [task 1-2, task 1-3]}
    node 2: {split: [task 2-3, task 2-4, task 2-6]}
    node 3: {join: 2, to: task 3-6}
    node 4: {split: [task 4-5, task 4-7]}
    node 5: {split: [task 5-6, task 5-8]}
    node 6: {join: 3, to: task 6-9}
    node 7: {to: task 7-8}
    node 8: {join: 2, to: task 8-9}
    node 9: {join: 2}
    task 1-2: {servers: unlimited, service: &task {distribution: exponential, mean: 1}, to: node 2}
    task 1-3: {servers: unlimited, service: *task, to: node 3}
    task 2-3: {servers: unlimited, service: *task, to: node 3}
    task 2-4: {servers: unlimited, service: *task, to: node 4}
    task 2-6: {servers: unlimited, service: *task, to: node 6}
    task 3-6: {servers: unlimited, service: *task, to: node 6}
    task 4-5: {servers: unlimited, service: *task, to: node 5}
    task 4-7: {servers: unlimited, service: *task, to: node 7}
    task 5-6: {servers: unlimited, service: *task, to: node 6}
    task 5-8: {servers: unlimited, service: *task, to: node 8}
    task 6-9: {servers: unlimited, service: *task, to: node 9}
    task 7-8: {servers: unlimited, service: *task, to: node 8}
    task 8-9: {servers: unlimited, service: *task, to: node 9}
  stretches:
    project: {}
    late: {if: now - begun > 10}
options: [{name: As planned}]
criteria: [{name: Duration, metric: project.time, value: {better: lower}, swing: 1}]
