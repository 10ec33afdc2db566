title: Fuel station
source: "SimPy's documentation, the example Gas Station Refueling"
model: process
run: {replications: 200}
parameters:
  time_unit: seconds
  horizon: 86400
  at_horizon: stop
  target_wait: 0
  stocks:
    tank:
      initial: 200
      capacity: 200
      reorder: {below: 50, up_to: 200, review: 10, lead_time: 300, top_up: true}
  sources:
    cars:
      gap: {distribution: integer, low: 30, high: 300}
      set: {litres: {distribution: integer, low: 25, high: 45}}
      to: pumps
  stations:
    pumps: {servers: 2, takes: {tank: litres}, service: litres / 2}
options: [{name: Two pumps}]
criteria: [{name: Stay, metric: time_in_system, value: {better: lower}, swing: 1}]
