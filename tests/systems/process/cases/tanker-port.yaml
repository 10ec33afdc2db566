title: Tanker port with a tug and storms
source: "Sorokin's Aivika, the example Port Operations, after Pritsker"
model: process
run: {replications: 300}
parameters:
  time_unit: hours
  horizon: 8640
  at_horizon: stop
  resources:
    berth: {servers: 3}
    tug:
      up_time: {distribution: exponential, mean: 48}
      repair_time: {distribution: uniform, low: 2, high: 6}
      when_down: finish
  sources:
    tankers:
      gap: {distribution: uniform, low: 4, high: 18}
      set: {type: {distribution: discrete, values: [1, 2, 3], probabilities: [0.25, 0.55, 0.2]}}
      to: anchorage
    contract: {gap: 48, max_arrivals: 5, set: {type: 4}, to: anchorage}
  stations:
    anchorage: {seize: berth, to: tow in}
    tow in:
      needs: tug
      service: 1
      priority: 0
      to: [{if: type == 1, to: load 1}, {if: type == 2, to: load 2}, {if: type == 3, to: load 3}, {to: load 4}]
    load 1: {servers: unlimited, service: {distribution: uniform, low: 16, high: 20}, to: tow out}
    load 2: {servers: unlimited, service: {distribution: uniform, low: 21, high: 27}, to: tow out}
    load 3: {servers: unlimited, service: {distribution: uniform, low: 32, high: 40}, to: tow out}
    load 4: {servers: unlimited, service: {distribution: uniform, low: 18, high: 24}, to: tow out}
    tow out: {needs: tug, service: 1, priority: 1, release: berth, by_class: {contract: {to: at sea}}}
    at sea: {servers: unlimited, service: {distribution: uniform, low: 216, high: 264}, to: anchorage}
  stretches:
    in port: {start: anchorage, end: tow out}
    type 1: {start: anchorage, end: tow out, if: type == 1}
    type 2: {start: anchorage, end: tow out, if: type == 2}
    type 3: {start: anchorage, end: tow out, if: type == 3}
    type 4: {start: anchorage, end: tow out, if: type == 4}
options:
  - {name: Storms}
  - {name: No storms, parameters: {resources.tug: {servers: 1}}}
criteria: [{name: Time in port, metric: in port.time, value: {better: lower}, swing: 1}]
