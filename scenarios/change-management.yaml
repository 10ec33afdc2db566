format: 1
title: Organising a development project
question: How much overlap, how many people and what change policy should the next project have?
description: >-
  A product goes through concept, design and production while reviews send work back and customers ask for changes.
  Nine ways to organise it meet five futures. The source's figures are illustrative, and so are the swings.
caveat: The project's figures and the swings are illustrative.
source: Li, "Using Discrete Event Simulation for Evaluating Engineering Change Management Decisions" (InTech, 2012)
model: change_management
run: {replications: 30, seed: 1}
parameters: {deadline_days: 150}

options:
  - name: Sequential, 70 staff
    parameters: {overlap_percent: 0, staff: 70}
    note: Staff are counted in each of the three departments.
  - name: 33% overlap, 100 staff
    parameters: {overlap_percent: 33, staff: 100}
  - name: 66% overlap, 120 staff
    parameters: {overlap_percent: 66, staff: 120}
  - name: 66% overlap, 120 staff, batching
    parameters: {overlap_percent: 66, staff: 120, batch_size: 2}
    note: Requests are made two at a time, by twice the people.
  - name: 66% overlap, 160 staff, strict reviews
    parameters: {overlap_percent: 66, staff: 160, review: convex_up}
  - name: Sequential, 100 staff
    parameters: {overlap_percent: 0, staff: 100}
    note: With the other options of 100 staff, it shows what overlap does by itself.
  - name: 66% overlap, 100 staff
    parameters: {overlap_percent: 66, staff: 100}
  - name: 66% overlap, 100 staff, batching
    parameters: {overlap_percent: 66, staff: 100, batch_size: 2}
  - name: 66% overlap, 80 staff, batching
    parameters: {overlap_percent: 66, staff: 80, batch_size: 2}

futures:
  - name: Calm
  - name: Immature technology
    parameters: {iteration_constant: 0.45, emergent_constant: 0.45}
  - name: Volatile market
    parameters:
      change_gap_days: {distribution: exponential, mean: 5}
  - name: Immature and volatile
    parameters:
      iteration_constant: 0.45
      emergent_constant: 0.45
      change_gap_days: {distribution: exponential, mean: 5}
  - name: Inexperienced team
    parameters: {learning: false}
    note: A repeat takes as long as a first attempt.

criteria:
  - name: Lead time
    metric: lead_time_days
    group: Time
    value: {better: lower}
    swing: 100
    rationale: Reaching the market first is worth more than any saving on the project.
  - name: Lateness
    metric: lateness_days
    group: Time
    value: {better: lower, best: 0}
    swing: 40
    rationale: The launch is booked for day 150, so the slow tail hurts beyond its effect on the mean.
  - name: Total cost
    metric: total_cost
    cost: true
    value: {better: lower}
    swing: 70
    rationale: People are paid whether they work or wait.
  - name: Rework
    metric: rework_percent
    group: Work
    value: {better: lower}
    swing: 25
    rationale: Doing things twice wears a team down, over and above what it costs.
  - name: Scope delivered
    metric: scope_percent
    group: Work
    value: {better: higher}
    swing: 20
    rationale: Granted requests please customers. It is kept low, as a slow project collects more of them.

screening:
  response: lead_time_days
  option: 66% overlap, 120 staff
  future: Calm
  factors:
    overlap_percent: {low: 0, high: 66}
    staff: {low: 100, high: 160}
    review: {low: stepped, high: convex_up}
    batch_size: {low: 1, high: 2}

record:
  objectives:
    - Finish early and predictably, at low cost, while still granting customers' requests.
  scope:
    - {component: "Activities, reviews, changes and staff", reason: Rework and waiting for people set the lead time.}
    - {component: Defects in the product, included: false, reason: The source measures scope only.}
  assumptions:
    - Durations, staffing, rates and rework constants are the source's.
    - The rules of a review are not published. Ours were chosen to fit the source's table of results.
  simplifications:
    - {text: People within a department are interchangeable., kind: aggregation}
    - {text: Work under way is never interrupted., kind: fewer rules}
