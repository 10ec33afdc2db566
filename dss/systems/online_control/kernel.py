"""The plant, trials from a snapshot of it, and the controller that compares them. Times are in minutes.

A plant is a `PLANT` record and a queue, which is a binary heap of `WAITING` records. Jobs are named by their place in
`jobs`, so a snapshot is a copy of those two, and the same function moves the real plant and every trial.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.models.compiling import kernel

Array = NDArray[Any]

FIFO, LIFO, EDD, LPT, SPT = range(5)
CRITERION_COUNT = 5
NOBODY = -1
TOP_CONFIDENCE = 99

JOB = np.dtype([("arrival", "f8"), ("service", "f8"), ("due", "f8"), ("start", "f8")])
WAITING = np.dtype([("key", "f8"), ("job", "i8")])
PLANT = np.dtype(
    [("now", "f8"), ("finish", "f8"), *((name, "i8") for name in ("serving", "waiting", "next", "end", "rule"))]
)
"""The job being served ends at `finish`. The jobs from `next` up to `end` have yet to arrive."""
TRIAL = np.dtype([("time", "f8"), ("rule", "i8"), ("service_mean", "f8"), ("in_force", "i8"), ("window", "i8")])
"""The controller fills in the last two: the rule in force after the trial, and the window used (0: none)."""
CONTROLLER = np.dtype(
    [
        ("technique", "i8"), ("as_listed", "?"), ("adaptive", "?"), ("rescale", "?"), ("lowest_confidence", "i8"),
        ("trial_jobs", "i8"), ("first_sampled", "i8"), ("gap_mean", "f8"), ("allowance_mean", "f8"),
    ],
    align=True,
)  # fmt: skip
"""Technique 0 only watches. Sampled futures are written to the jobs from `first_sampled` on, if there are any."""


@kernel
def _key(job: Any, rule: int) -> Any:
    if rule == FIFO:
        return job.arrival
    if rule == LIFO:
        return -job.arrival
    if rule == EDD:
        return job.due
    return job.service if rule == SPT else -job.service


@kernel
def _goes_first(key: float, job: int, other: Any) -> Any:
    return key < other.key or (key == other.key and job < other.job)


@kernel
def _join(queue: Array, place: int, key: float, job: int) -> None:
    """Add a job to a queue of `place` jobs."""
    while place > 0 and _goes_first(key, job, queue[(place - 1) >> 1]):
        parent = (place - 1) >> 1
        queue[place].key, queue[place].job = queue[parent].key, queue[parent].job
        place = parent
    queue[place].key, queue[place].job = key, job


@kernel
def _leave(queue: Array, left: int) -> Any:
    """Take the first job from a queue, leaving `left`."""
    first, key, job = queue[0].job, queue[left].key, queue[left].job
    place, child = 0, 1
    while child < left:
        if child + 1 < left and _goes_first(queue[child + 1].key, queue[child + 1].job, queue[child]):
            child += 1
        if _goes_first(key, job, queue[child]):
            break
        queue[place].key, queue[place].job = queue[child].key, queue[child].job
        place, child = child, 2 * child + 1
    queue[place].key, queue[place].job = key, job
    return first


@kernel
def _snapshot(jobs: Array, plant: Any, queue: Array, copy: Any, copied_queue: Array, rule: int) -> None:
    """Copy a plant, with its queue in the order of `rule`. A copy onto itself changes its rule."""
    copy.now, copy.finish, copy.serving, copy.waiting = plant.now, plant.finish, plant.serving, plant.waiting
    copy.next, copy.end, copy.rule = plant.next, plant.end, rule
    for place in range(plant.waiting):
        job = queue[place].job
        _join(copied_queue, place, _key(jobs[job], rule), job)


@kernel
def _advance(jobs: Array, plant: Any, queue: Array, until: float, departures: Any, results: Array) -> None:
    """Run a plant up to the time `until`, noting when each job starts; or, as a trial, for some `departures`.

    A trial writes its five criteria to `results`.
    """
    now, finish, serving, waiting, coming = plant.now, plant.finish, plant.serving, plant.waiting, plant.next
    began, departed = now, 0
    stays = busy = lateness = productivity = queued = 0.0
    while departures == 0 or departed < departures:
        arrival = jobs[coming].arrival if coming < plant.end else math.inf
        then = min(arrival, finish)
        if then > until or then == math.inf:
            break
        busy += (then - now) * (serving != NOBODY)
        queued += (then - now) * waiting
        now = then
        if arrival < finish:
            _join(queue, waiting, _key(jobs[coming], plant.rule), coming)
            waiting, coming = waiting + 1, coming + 1
        else:
            job = jobs[serving]
            stay = max(now - job.arrival, job.service)  # Rounding must not make a stay shorter than its service.
            stays, productivity = stays + stay, productivity + job.service / stay
            lateness += max(0.0, now - job.due)
            departed, serving, finish = departed + 1, NOBODY, math.inf
        if serving == NOBODY and waiting > 0:
            waiting -= 1
            serving = _leave(queue, waiting)
            finish = now + jobs[serving].service
            if departures == 0:
                jobs[serving].start = now
    if departures == 0:
        plant.now, plant.finish, plant.serving, plant.waiting, plant.next = until, finish, serving, waiting, coming
    else:
        results[0], results[1], results[2] = stays / departed, busy / (now - began), lateness / departed
        results[3], results[4] = productivity / departed, queued / (now - began)


@kernel
def _sample_future(jobs: Array, now: float, service_mean: float, controller: Any, generator: Any) -> None:
    for index in range(controller.first_sampled, len(jobs)):
        now += controller.gap_mean * generator.standard_exponential()
        jobs[index].arrival = now
        jobs[index].service = service_mean * generator.standard_exponential()
        jobs[index].due = now + controller.allowance_mean * generator.standard_exponential()


@kernel
def _mean_and_error(total: float, squares: float, count: int, centred: bool) -> tuple[float, float]:
    mean = total / count
    return mean, math.sqrt(max(0.0, squares - centred * total * mean) / (count - 1) / count)


@kernel
def settled_step(results: Array, criterion: int, top: int, windows: Array, critical: Array) -> int:
    """Antonacci's rule: climb the ladder of windows while each 95% interval lies inside the one before."""
    total = squares = 0.0
    low, high, count = -math.inf, math.inf, 0
    for step in range(top + 1):
        while count < windows[step]:
            value = results[-1 - count, criterion]
            total, squares, count = total + value, squares + value * value, count + 1
        mean, error = _mean_and_error(total, squares, count, True)
        margin = critical[step, 95] * error
        if mean - margin < low or mean + margin > high:
            return step - 1
        low, high = mean - margin, mean + margin
    return top


@kernel
def _earned(mean: float, error: float, sense: float, critical: Array, controller: Any) -> tuple[float, float]:
    """The shares of one criterion's importance that go to the candidate and to the rule in force.

    `mean` is candidate minus current, `sense` is 1 to maximise or -1, and `critical[c]` is t at c% confidence.
    """
    if abs(mean) < 1e-12:
        mean = 0.0
    if controller.technique == 1:
        return (1.0, 0.0) if sense * mean - critical[95] * error > 0 else (0.0, 1.0)
    larger = smaller = 0.0
    for confidence in range(controller.lowest_confidence, TOP_CONFIDENCE + 1):
        share = confidence / 50 - 1 if controller.rescale else confidence / 100
        if mean - critical[confidence] * error > 0:
            larger = share
        upper = mean + critical[confidence] * error
        if upper > 0 if controller.as_listed else upper < 0:
            smaller = share
    return (larger, smaller) if sense > 0 else (smaller, larger)


@kernel
def lead(
    candidate: Array, current: Array, window: int, importance: Array, senses: Array, critical: Array, controller: Any
) -> float:
    """The candidate's score less that of the rule in force, over their last `window` trials paired by recency."""
    points = 0.0
    for criterion in range(CRITERION_COUNT):
        total = squares = 0.0
        for age in range(1, window + 1):
            gap = candidate[-age, criterion] - current[-age, criterion]
            total, squares = total + gap, squares + gap * gap
        mean, error = _mean_and_error(total, squares, window, not controller.as_listed)
        for_candidate, for_current = _earned(mean, error, senses[criterion], critical, controller)
        points += importance[criterion] * (for_candidate - for_current)
    return points


@kernel
def run(
    jobs: Array, horizon: float, plants: Array, queues: Array, trials: Array, results: Array, counts: Array,
    controller: Any, importance: Array, senses: Array, windows: Array, critical: Array, generator: Any,
) -> None:  # fmt: skip
    """Run the plant `plants[0]` to the horizon, pausing for each of `trials`.

    `results[rule, n]` receives the criteria of that rule's nth trial, and `counts[rule]` their number.
    """
    plant, queue, copy, copied_queue = plants[0], queues[0], plants[1], queues[1]
    current, sampled = plant.rule, controller.first_sampled < len(jobs)
    no_limit = np.int64(0)  # Numba would compile `_advance` a second time for a literal 0.
    winners = 0  # A bit for each rule that won its last comparison, and so takes over at its next trial.
    for index in range(len(trials)):
        trial = trials[index]
        rule = trial.rule
        _advance(jobs, plant, queue, trial.time, no_limit, results[0, 0])
        if winners & (1 << rule):
            current, winners = rule, winners ^ (1 << rule)
            if not controller.as_listed:
                _snapshot(jobs, plant, queue, plant, queue, rule)
        trial.in_force = current

        _snapshot(jobs, plant, queue, copy, copied_queue, rule)
        if sampled:
            if rule == FIFO:  # The five rules are tried in turn on one sample.
                _sample_future(jobs, trial.time, trial.service_mean, controller, generator)
            copy.next, copy.end = controller.first_sampled, len(jobs)
        _advance(jobs, copy, copied_queue, math.inf, controller.trial_jobs, results[rule, counts[rule]])
        counts[rule] += 1

        fewest, step = min(counts[0], counts[1], counts[2], counts[3], counts[4]), len(windows) - 1
        while step >= 0 and windows[step] > fewest:
            step -= 1
        if controller.technique == 0 or step < 0 or rule == current:
            continue
        # With sampled futures, pair only trials that met the same sample.
        candidate = results[rule, : fewest if sampled else counts[rule]]
        incumbent = results[current, : fewest if sampled else counts[current]]
        if controller.adaptive:
            for criterion in range(CRITERION_COUNT):
                if importance[criterion] > 0:
                    step = settled_step(candidate, criterion, step, windows, critical)
                    step = settled_step(incumbent, criterion, step, windows, critical)
        trial.window = windows[step]
        if lead(candidate, incumbent, trial.window, importance, senses, critical[step], controller) > 1e-9:
            winners |= 1 << rule
    _advance(jobs, plant, queue, horizon, no_limit, results[0, 0])
