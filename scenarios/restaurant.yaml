format: 1
title: Fast-food staff roster
question: What is the leanest roster under which 95% of customers queue for less than 3 minutes, in every hour?
description: >-
  A fast-food branch has long queues because it is short of counter staff, and it has room for six at once. Five
  rosters meet a usual day and a busy evening. The target is the source's; the demand, the service time and the swings
  are illustrative.
caveat: The demand, the service time and the swings are illustrative.
source: The lecture "Discrete-Event Simulation – How it is performed", which outlines the case and gives no data
gallery:
  group: Your own process
  purpose: The smallest process model. One queue, a roster, and a hard limit for each hour.
model: queue_network
# The leanest roster meets the target at 15:00 by under a point, and one day's share there varies by eight.
run: {replications: 600, seed: 1}
parameters:
  time_unit: minutes
  horizon: 720
  period: 60
  period_names: ["10:00", "11:00", "12:00", "13:00", "14:00", "15:00", "16:00", "17:00", "18:00", "19:00", "20:00", "21:00"]
  target_wait: 3
  sources:
    customers:
      arrivals_per_period: [30, 40, 100, 130, 90, 50, 40, 70, 110, 90, 60, 30]
      to: counter
  stations:
    counter:
      servers: [3, 3, 5, 6, 5, 3, 3, 4, 6, 5, 4, 3]
      service: {distribution: exponential, mean: 2}
      cost_per_hour: 15

options:
  - name: Four all day
    note: Enough for the average hour, and swamped at meal times
    parameters: {stations.counter.servers: [4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4]}
  - name: Six all day
    note: Every till open
    parameters: {stations.counter.servers: [6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6]}
  - name: Meal-time shifts
    note: Four all day, and two more for three hours at lunch and at dinner
    parameters: {stations.counter.servers: [4, 4, 6, 6, 6, 4, 4, 6, 6, 6, 4, 4]}
  - name: Erlang C roster
    note: The fewest staff that queueing theory allows in each hour of a usual day, taken on its own
    parameters: {stations.counter.servers: [3, 3, 5, 6, 5, 3, 3, 4, 6, 5, 4, 3]}
  - name: Erlang C with cover
    note: One more at 15:00, for what is left of the lunch queue, and one more at 17:00, for an early rush
    parameters: {stations.counter.servers: [3, 3, 5, 6, 5, 4, 3, 5, 6, 5, 4, 3]}

futures:
  - name: Usual day
    note: 840 customers
    probability: 0.7
  - name: Busy evening
    note: A tenth more customers from 17:00
    probability: 0.3
    parameters: {sources.customers.arrivals_per_period: [30, 40, 100, 130, 90, 50, 40, 77, 121, 99, 66, 33]}

# Among rosters that meet the target, one staff-hour outweighs any difference in service, so the leanest scores best.
criteria:
  - name: Staff-hours
    metric: server_hours
    group: Cost
    cost: true
    value: {worst: 72, best: 42}
    swing: 100
    rationale: Once the target is met, the wage bill is what is left to decide.
    value_rationale: From six staff all day down to a roster too thin to meet the target.
  - name: Served within 3 minutes
    metric: within_target
    group: Service
    value: {worst: 0.5, best: 1}
    swing: 30
    rationale: The target itself is a hard limit, and doing better is worth little. The mean wait would say the same again.

limits:
  - {metric: peak_servers, at_most: 6, rationale: The counter has room for six.}
  - {metric: period_1.within_target, at_least: 0.95, rationale: The target holds in every hour.}
  - {metric: period_2.within_target, at_least: 0.95}
  - {metric: period_3.within_target, at_least: 0.95}
  - {metric: period_4.within_target, at_least: 0.95}
  - {metric: period_5.within_target, at_least: 0.95}
  - {metric: period_6.within_target, at_least: 0.95}
  - {metric: period_7.within_target, at_least: 0.95}
  - {metric: period_8.within_target, at_least: 0.95}
  - {metric: period_9.within_target, at_least: 0.95}
  - {metric: period_10.within_target, at_least: 0.95}
  - {metric: period_11.within_target, at_least: 0.95}
  - {metric: period_12.within_target, at_least: 0.95}

# With fewer replications, an hour near 95% would pass or fail by luck.
search:
  designs: 40
  replications: 150
  parameters:
    stations.counter.servers.0: {low: 2, high: 6, step: 1}
    stations.counter.servers.1: {low: 2, high: 6, step: 1}
    stations.counter.servers.2: {low: 4, high: 6, step: 1}
    stations.counter.servers.3: {low: 5, high: 6, step: 1}
    stations.counter.servers.4: {low: 4, high: 6, step: 1}
    stations.counter.servers.5: {low: 2, high: 6, step: 1}
    stations.counter.servers.6: {low: 2, high: 6, step: 1}
    stations.counter.servers.7: {low: 3, high: 6, step: 1}
    stations.counter.servers.8: {low: 4, high: 6, step: 1}
    stations.counter.servers.9: {low: 4, high: 6, step: 1}
    stations.counter.servers.10: {low: 3, high: 6, step: 1}
    stations.counter.servers.11: {low: 2, high: 6, step: 1}

record:
  background: Customers at one branch queue for too long. Food is rarely short; counter staff are.
  objectives:
    - Find the staff needed in each hour for 95% of customers to queue for less than 3 minutes.
    - Use no more than six staff at once, and as few staff-hours as possible.
  scope:
    - {component: Customers, reason: Their arrivals drive everything else.}
    - {component: Counter staff, reason: Their roster is what is being decided.}
    - {component: The queue, reason: The target is about time spent in it.}
    - {component: The kitchen, included: false, reason: Food seldom runs out.}
    - {component: Tables and cleaning, included: false, reason: They do not affect the wait at the counter.}
  assumptions:
    - The branch opens empty at 10:00, and serves everyone who is inside at 22:00.
    - Arrivals are Poisson at a rate that changes on the hour; service is exponential with a mean of 2 minutes.
    - Staff cost US$ 15 an hour, and finish their customer before they go off duty.
    - A wait counts in the hour in which the customer arrived.
  simplifications:
    - {text: The size of an order is part of the service time., kind: random variable}
    - {text: "There is one queue, of any length, and nobody leaves it.", kind: fewer rules}
    - {text: Staff are never absent and can be rostered by the hour., kind: rare event}
