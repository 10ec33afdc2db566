format: 1
title: Botnet defence (illustrative)
question: Which package of defences should a network operator fund against a botnet?
description: >-
  An infection spreads, joins a control channel and overloads a web server, and packages of defences meet it in six
  futures. The model is an abstraction in counts and rates, and its efficacies, costs and swings are illustrative.
caveat: The model, its efficacies, its costs and the swings are illustrative.
source: Kotenko, Konovalov and Shorov, "Discrete-Event Simulation of Botnet Protection Mechanisms" (InTech, 2012)
model: botnet_defence
run: {replications: 10, seed: 1}

options:
  - name: No defence
  - name: Throttle half the routers
    parameters: {throttling_coverage: 0.5}
  - name: Throttle every router
    parameters: {throttling_coverage: 1}
  - name: Filter failed connections
    parameters: {failed_connection_coverage: 1}
  - name: Hub sensors, size rule
    parameters: {sensors: 2}
    note: The two best-placed sensors block any channel of more than 100 members.
  - name: Hub sensors, burst rule
    parameters: {sensors: 2, sensor_rule: burst}
  - name: Reject forged sources (SAVE)
    parameters: {save_coverage: 1}
  - name: Reject unfamiliar sources (SIM)
    parameters: {sim_filter: true}
  - name: Layered
    parameters: {throttling_coverage: 0.5, sensors: 2, save_coverage: 0.5}
    note: Throttling and SAVE on half the routers, with the two hub sensors.
  - name: One hub sensor
    parameters: {sensors: 1}
    note: The best-placed sensor alone. It sees 98% of the control channel, so a second adds only cost.
  - name: One hub sensor, full throttling
    parameters: {sensors: 1, throttling_coverage: 1}
  - name: One hub sensor and SIM
    parameters: {sensors: 1, sim_filter: true}
  - name: Full throttling and SIM
    parameters: {throttling_coverage: 1, sim_filter: true}
  - name: One hub sensor, full throttling and SIM
    parameters: {sensors: 1, throttling_coverage: 1, sim_filter: true}

futures:
  - name: Reference
  - name: Short, intense overload
    note: The same requests at six times the rate, so it is over in 17 s and does less harm
    parameters: {overload_rate_per_s: 60}
  - name: All sources forged
    parameters: {forged_share: 1}
  - name: No sources forged
    parameters: {forged_share: 0}
  - name: Faster spread
    parameters: {contact_rate_per_s: 12}
  - name: Decentralised control
    parameters: {decentralised_control: true}

criteria:
  - name: Requests served
    metric: requests_served_pct
    group: Service
    value: {worst: 40, best: 100}
    swing: 100
    rationale: Keeping customers served through an attack is what the money is for.
  - name: Server overflow
    metric: overflow_s
    group: Service
    value: {worst: 100, best: 0}
    swing: 30
    rationale: A long outage is noticed even by those whose requests get through.
  - name: Infection
    metric: infected_host_s
    group: Harm
    value: {worst: 510000, best: 0}
    swing: 70
    rationale: Every infected host must be cleaned, and can do other harm meanwhile.
  - name: Legitimate traffic blocked
    metric: legitimate_blocked_pct
    group: Harm
    value: {worst: 7.5, best: 0}
    swing: 45
    rationale: False alarms cost goodwill whether or not an attack succeeds.
  - name: Cost
    metric: cost_points
    cost: true
    value: {worst: 45, best: 0}
    swing: 45
    rationale: The dearest package is affordable, but would displace other security work.

record:
  objectives:
    - Keep a web service available through an overload, at low cost and with few false alarms.
    - Find which defences hold up when the attacker changes method.
  scope:
    - {component: "Spread, control channel and overload", reason: Each defence acts on one of these stages.}
    - {component: Cleaning infected hosts, included: false, reason: The run lasts ten minutes.}
  assumptions:
    - Efficacies, costs, the server's size and the number of vulnerable hosts are assumed.
    - Sensors see the shares of the control channel that the source reports.
  simplifications:
    - {text: Traffic is counted by the second; there are no packets and no topology., kind: aggregation}
    - {text: The attacker does not adapt within a run., kind: fewer rules}
