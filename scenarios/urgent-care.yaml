format: 1
title: Urgent-care centre
question: Which staff and cubicles should an urgent-care centre add, to cut its waits at a cost that it can bear?
description: >-
  About 230 patients a day are triaged, and then take a trauma or a minor pathway. Today they stay for hours. Six plans
  meet the same sampled demand, case mix and wages.
caveat: >-
  Arrivals and treatment times are a textbook's, not a real centre's. Every cost, the ranges of the uncertainties and the
  swings are assumed. Nobody leaves unseen, and waiting does no patient harm in the model.
source: >-
  Nelson, Foundations and Methods of Stochastic Simulation (2013), with its figures as in Monks and Harper's model treat-sim
gallery:
  group: Your own process
  purpose: Two pathways, arrivals by the hour, and staff and cubicles to choose, written without code.
model: process
run: {samples: 64, replications: 2, seed: 1}
parameters:
  time_unit: minutes
  horizon: 1080
  period: 60
  period_names: ["06:00", "07:00", "08:00", "09:00", "10:00", "11:00", "12:00", "13:00", "14:00", "15:00", "16:00", "17:00", "18:00", "19:00", "20:00", "21:00", "22:00", "23:00"]
  target_wait: 60
  constants: {trauma_share: 0.12}
  resources:
    triage nurse: {servers: 1, cost_per_hour: 50}
    clerk: {servers: 1, cost_per_hour: 25}
    examiner: {servers: 3, cost_per_hour: 80}
    minor cubicle: {servers: 1, cost_per_hour: 60}
    trauma room: {servers: 2, cost_per_hour: 150}
    trauma cubicle: {servers: 1, cost_per_hour: 90}
  sources:
    patients:
      arrivals_per_period: [2.37, 2.8, 8.83, 10.43, 14.8, 26.27, 31.4, 18.07, 16.47, 12.03, 11.6, 28.87, 18.03, 11.5, 5.3, 4.07, 2.2, 2.1]
      set: {case: {distribution: uniform, low: 0, high: 1}, trauma: case < trauma_share}
      to: triage
  stations:
    triage:
      needs: triage nurse
      service: {distribution: exponential, mean: 3}
      to: [{if: trauma, to: stabilisation}, {to: registration}]
    registration: {needs: clerk, service: {distribution: lognormal, mean: 5, cv: 0.283}, to: examination}
    examination: {needs: examiner, service: {distribution: normal, mean: 16, sd: 1.73}, to: {minor treatment: 0.6}}
    minor treatment: {needs: minor cubicle, service: {distribution: lognormal, mean: 13.3, cv: 0.106}}
    stabilisation: {needs: trauma room, service: {distribution: exponential, mean: 90}, to: trauma treatment}
    trauma treatment: {needs: trauma cubicle, service: {distribution: lognormal, mean: 30, cv: 0.067}}
  stretches:
    minor stay: {if: not trauma}
    trauma stay: {if: trauma}

options:
  - name: As it is
    note: One triage nurse, one clerk, three examiners, one minor cubicle, two trauma rooms and one trauma cubicle
  - name: Second minor cubicle
    note: Relieves the longest queue, and nothing else
    parameters: {resources.minor cubicle.servers: 2}
  - name: Minor pathway
    note: A second clerk, a fourth examiner and three minor cubicles
    parameters: {resources.clerk.servers: 2, resources.examiner.servers: 4, resources.minor cubicle.servers: 3}
  - name: Trauma pathway
    note: A second triage nurse, four trauma rooms and a second trauma cubicle
    parameters: {resources.triage nurse.servers: 2, resources.trauma room.servers: 4, resources.trauma cubicle.servers: 2}
  - name: Both pathways
    note: All that the two plans add
    parameters:
      resources.triage nurse.servers: 2
      resources.clerk.servers: 2
      resources.examiner.servers: 4
      resources.minor cubicle.servers: 3
      resources.trauma room.servers: 4
      resources.trauma cubicle.servers: 2
  - name: Built for the peak
    note: Two triage nurses, two clerks, six examiners, four minor cubicles, six trauma rooms and two trauma cubicles
    parameters:
      resources.triage nurse.servers: 2
      resources.clerk.servers: 2
      resources.examiner.servers: 6
      resources.minor cubicle.servers: 4
      resources.trauma room.servers: 6
      resources.trauma cubicle.servers: 2

uncertainties:
  demand:
    low: 0.8
    high: 1.3
    rationale: The source gives one day's pattern (published). That the level may be a fifth lower or 30% higher is assumed.
  constants.trauma_share:
    low: 0.08
    high: 0.16
    rationale: The source has 12% (published). A third more or less is assumed.
  resources.trauma room.cost_per_hour:
    low: 120
    high: 200
    rationale: Assumed. It is the dearest item, with its team, and the source gives no costs.

criteria:
  - name: Trauma patients' stay
    metric: trauma stay.time
    group: Care
    value: {points: [[90, 100], [240, 35], [1200, 0]]}
    swing: 100
    rationale: Assumed. These patients are few, but a delay can cost them most.
    value_rationale: Treatment alone takes two hours on average. A stay of over four has lost most of its value.
  - name: Minor patients' stay
    metric: minor stay.time
    group: Care
    value: {points: [[30, 100], [240, 20], [720, 0]]}
    swing: 70
    rationale: Assumed. Seven in eight patients are minor cases.
    value_rationale: Treatment alone takes half an hour. A stay of over four hours has lost most of its value.
  - name: Cost of staff and rooms
    metric: server_cost
    group: Cost
    cost: true
    value: {worst: 42000, best: 12000}
    swing: 100
    rationale: Assumed. The range is from today's daily cost to a little over that of the largest plan.

search:
  designs: 40
  replications: 2
  parameters:
    resources.triage nurse.servers: {low: 1, high: 2, step: 1}
    resources.clerk.servers: {low: 1, high: 3, step: 1}
    resources.examiner.servers: {low: 3, high: 6, step: 1}
    resources.minor cubicle.servers: {low: 1, high: 4, step: 1}
    resources.trauma room.servers: {low: 2, high: 6, step: 1}
    resources.trauma cubicle.servers: {low: 1, high: 2, step: 1}

record:
  background: Patients arrive faster than the centre can treat them around midday, and the queues last until night.
  objectives:
    - Shorten the stays of both kinds of patient at a cost that the shortening is worth.
  scope:
    - {component: Staff and cubicles, reason: Their numbers are what is being decided.}
    - {component: The two pathways, reason: They share only triage.}
    - {component: Admission to hospital, included: false, reason: The source ends a stay at the end of treatment.}
  assumptions:
    - The centre opens empty at 06:00, admits nobody after midnight, and treats everyone who is inside.
    - Only the 18 opening hours are costed, which flatters the plans that clear their queues late.
  simplifications:
    - {text: A cubicle or a room comes with its staff., kind: aggregation}
    - {text: Patients are seen in order of arrival at each step., kind: fewer rules}
