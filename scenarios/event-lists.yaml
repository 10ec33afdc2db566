format: 1
title: Event lists for a simulator
question: Which data structure should hold a simulator's pending events?
description: >-
  A binary heap, a sorted list, a calendar queue and a digest queue replay the same five workloads, and must release
  events in the same order. They are compared on counted work and memory, which are the same on any machine; the swings
  and the scores for upkeep are illustrative.
caveat: The swings and the scores for upkeep are illustrative.
source: Wang and Yang, "The Speedup of Discrete Event Simulations by Utilizing CPU Caching" (InTech, 2012)
model: event_lists
run: {replications: 3, seed: 1}

options:
  - name: Binary heap
    parameters: {structure: heap}
  - name: Sorted list
    parameters: {structure: sorted_list}
  - name: Calendar queue
    parameters: {structure: calendar_queue}
  - name: Digest queue
    parameters: {structure: digest_queue}

futures:
  - name: Small model
    parameters: {pending_events: 100}
  - name: Large model
    parameters: {pending_events: 5000}
  - name: Near and far events
    parameters: {delay_s: {distribution: lognormal, mean: 1, cv: 5}}
  - name: Half the events tied
    parameters: {tie_share: 0.5}
  - name: Clocked network
    parameters: {tie_share: 1}
    note: Every event falls on a beat, which stands in for the source's synchronised flows.

criteria:
  - name: Typical work
    metric: weighted_visits_per_operation
    group: Speed
    value: {points: [[1, 100], [10, 75], [100, 35], [1000, 0]]}
    swing: 100
    rationale: It sets how long every run takes.
    value_rationale: Work is felt in ratios, and below about ten visits the model's own code dominates.
  - name: Slowest operation
    metric: most_visits
    group: Speed
    value: {points: [[10, 100], [100, 70], [1000, 25], [5000, 0]]}
    swing: 25
    rationale: A pause matters only to a simulator that keeps pace with a real system.
  - name: Memory
    metric: bytes_per_event
    cost: true
    value: {worst: 40, best: 16}
    swing: 10
    rationale: Even the largest list is small beside the model that it serves.
  - name: Ease of upkeep
    scores: {Binary heap: 100, Sorted list: 90, Calendar queue: 20, Digest queue: 0}
    swing: 25
    rationale: Code that must be written and tuned is a lasting burden.
    value_rationale: Heaps come with the language. The calendar and the digest each have two settings to tune.

limits:
  - {metric: order_agrees, at_least: 1, rationale: A list that reorders events changes the results.}

record:
  objectives:
    - Choose an event list that is quick on every workload that the simulator may meet.
  scope:
    - {component: Insertion and removal, reason: They are all that a simulator asks of its list.}
    - {component: The source's packet network, included: false, reason: It only generates load.}
  assumptions:
    - The digest has 8 keys to a mean delay and a ring of 64.
    - A step along an array costs a tenth of following a pointer.
  simplifications:
    - {text: "The number of pending events is constant, so the calendar never resizes.", kind: fewer rules}
