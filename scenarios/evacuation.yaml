format: 1
title: Exits of a crowded room
question: How many exits should a room for 100 people have, how wide, and where?
description: >-
  Six layouts of a 10 m by 10 m room are emptied calmly, when overfull, in a rush, and with the main exit blocked. The
  costs and swings are illustrative. The study compares layouts, and is no fire-safety certification.
caveat: The costs and swings are illustrative. This is no fire-safety certification.
source: Lim and Lim, "Human Evacuation Modeling" (InTech, 2012)
model: evacuation
run: {replications: 8, seed: 1}
parameters: {time_limit_s: 180}

options:
  - name: One 1 m door
    note: The source's room.
  - name: One 2 m door
    parameters: {exits.main.width_m: 2}
  - name: One 2 m door and a column
    parameters:
      exits.main.width_m: 2
      obstacles: {column: {x_m: 5, y_m: 1.8, thickness_m: 1}}
  - name: Two 1 m doors, opposite
    parameters:
      exits: {main: {wall: south}, second: {wall: north}}
  - name: Two 1.5 m doors, opposite
    parameters:
      exits: {main: {wall: south, width_m: 1.5}, second: {wall: north, width_m: 1.5}}
  - name: Three 1.2 m doors
    parameters:
      exits:
        main: {wall: south, width_m: 1.2}
        second: {wall: east, position: 0.75, width_m: 1.2}
        third: {wall: west, position: 0.75, width_m: 1.2}

futures:
  - name: Calm
    probability: 0.4
  - name: Overfull
    probability: 0.2
    parameters: {people: 150}
  - name: Rush
    probability: 0.2
    parameters: {behaviour: pushing, speed_m_s: 2}
  - name: Main exit blocked
    probability: 0.2
    parameters: {blocked_exit: main}

criteria:
  - name: Time until 95% are out
    metric: time_95_s
    group: Escape
    value: {worst: 90, best: 10}
    swing: 80
    rationale: Every second inside is a second in the smoke.
  - name: People left inside
    metric: people_remaining
    group: Escape
    value: {points: [[0, 100], [5, 30], [100, 0]]}
    swing: 100
    rationale: Nothing matters more than that everyone can get out.
    value_rationale: Trapping anyone at all loses most of the value.
  - name: People pressed hard
    metric: people_over_threshold
    value: {worst: 100, best: 0}
    swing: 60
    rationale: They are the ones at risk of injury. Peak force rises and falls with their number, so it is not counted too.
  - name: Building cost
    metric: cost
    cost: true
    value: {worst: 50, best: 10}
    swing: 25
    rationale: Even the dearest layout is a small part of the building's budget.

limits:
  - metric: people_remaining
    at_most: 0
    rationale: A layout that traps anyone is unacceptable, however gentle the crush among people who cannot move.

search:
  base: Two 1.5 m doors, opposite
  designs: 16
  replications: 2
  parameters:
    exits.main.width_m: {low: 1.2, high: 2.4, step: 0.4}
    exits.second.width_m: {low: 1.2, high: 2.4, step: 0.4}

record:
  objectives:
    - Empty the room quickly and without a crush, even with one exit lost, at a reasonable cost.
  scope:
    - {component: "People, walls, exits and obstacles", reason: The queue at an exit sets the time and the forces.}
    - {component: "Fire, smoke and the way beyond the door", included: false, reason: They are alike for every layout.}
  assumptions:
    - The source publishes no coefficient. Bodies and contacts take values usual in social-force models.
    - Calm walking is fitted to flows measured through openings of 0.8 to 1.2 m. Pushing is fitted to nothing.
    - The costs and the probabilities of the futures are illustrative.
  simplifications:
    - {text: "People are discs, who all set off at once and never fall.", kind: fewer rules}
    - {text: Everyone knows every exit and chooses once. Those with no way out stand still., kind: fewer rules}
