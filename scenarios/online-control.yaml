format: 1
title: On-line control of a machine
question: Should a machine keep one queue rule, or let look-ahead simulation choose its rule as it runs?
description: >-
  Five fixed rules compete with two controllers that simulate every rule from a snapshot of the plant and switch to a
  better one. They meet a moderate load, a heavy one, and one that keeps changing. The swings are illustrative.
caveat: The swings are illustrative.
source: >-
  Morris, "The Development of Techniques to Select a Control Policy during Proactive On-line Planning and Control"
  (Stellenbosch, 2001)
model: online_control
run: {replications: 20, seed: 1}
parameters:
  horizon_min: 45000
  warm_up_min: 5000
  goals: natural
  look_ahead: sampled_future

options:
  - name: First in, first out
    parameters: {policy: fifo}
  - name: Last in, first out
    parameters: {policy: lifo}
  - name: Earliest due date
    parameters: {policy: edd}
  - name: Longest job first
    parameters: {policy: lpt}
  - name: Shortest job first
    parameters: {policy: spt}
  - name: Look-ahead, technique 1
    parameters: {policy: technique_1}
    note: A challenger earns a criterion's points only if it is better with 95% confidence.
  - name: Look-ahead, technique 2
    parameters: {policy: technique_2}
    note: Either side earns a criterion's points in proportion to the confidence that it is better.

futures:
  - name: Moderate load
    parameters: {service_mean_min: 7}
    note: The machine is busy 70% of the time.
  - name: Heavy load
    parameters: {service_mean_min: 9}
    note: The machine is busy 90% of the time.
  - name: Changing load
    parameters: {service_mean_min: 5, peak_service_mean_min: 9.5}
    note: The load moves between 50% and 95% every 5,000 minutes.

criteria:
  - name: Time in system
    metric: time_in_system_min
    group: Customers
    value: {worst: 280, best: 15, midvalue: 80}
    swing: 100
    rationale: Every customer feels the lead time.
    value_rationale: The first hour of delay does as much harm as the next three.
  - name: Lateness
    metric: late_jobs_pct
    group: Customers
    value: {worst: 90, best: 35}
    swing: 30
    rationale: A broken promise annoys, however small. Minutes late would only repeat time in system.
  - name: Longest stay
    metric: longest_stay_min
    group: Customers
    value: {worst: 7000, best: 100, midvalue: 1500}
    swing: 25
    rationale: A rule that is quick on average can leave one job waiting for days.
  - name: Simplicity
    scores:
      First in, first out: 100
      Last in, first out: 100
      Earliest due date: 90
      Longest job first: 80
      Shortest job first: 80
      Look-ahead, technique 1: 0
      Look-ahead, technique 2: 0
    cost: true
    swing: 10
    rationale: A controller needs a live model of the plant and someone to maintain it.
    value_rationale: Ordering by due date or length needs data on each job; ordering by arrival needs none.

record:
  objectives:
    - Get jobs through quickly and on time, without stranding any.
    - Learn whether a controller repays its upkeep when the load changes.
  scope:
    - {component: One machine and its queue}
    - {component: Breakdowns and set-ups, included: false, reason: The source has none.}
  assumptions:
    - A job's service time and due date are known when it arrives.
    - The controller seeks what a manager would, and knows the present load but not the coming jobs.
    - Queue length is not a criterion, as it is time in system over again (Little's law).
    - Process productivity is not a criterion, as no rule changes how much work there is.
  simplifications:
    - {text: A trial takes no time and a switch costs nothing., kind: minor component}
