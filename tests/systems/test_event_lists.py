import heapq

import numpy as np
import pytest
import simpy
from hypothesis import given, settings
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.event_lists import EventLists, kernel, structures
from dss.systems.event_lists.parameters import EventListParameters
from dss.systems.event_lists.structures import EventList
from dss.systems.event_lists.workload import EVENT, ORDINARY, hold_workload

STRUCTURES = ("heap", "sorted_list", "calendar_queue", "digest_queue")


def run(trace=None, **parameters):
    return EventLists().replicate(validate(EventListParameters, parameters), Streams(1, 0), trace or Trace(on=False))


delays = st.one_of(st.sampled_from([0.0, 0.1, 0.5, 1.0]), st.floats(0, 3), st.floats(0, 500))


@settings(max_examples=150)
@given(
    moves=st.lists(st.one_of(st.none(), st.tuples(delays, st.booleans())), min_size=1, max_size=120),
    tuning=st.fixed_dictionaries(
        {
            "buckets": st.integers(1, 9),
            "bucket_width_s": st.sampled_from([0.01, 0.1, 1 / 3, 2.0]),
            "ring_size": st.integers(1, 8),
            "digest_keys_per_delay": st.sampled_from([0.3, 1, 10]),
        }
    ),
)
def test_all_four_release_in_the_same_order_ties_included(moves, tuning):
    steps, expected, pending, now, most = [], [], [], 0.0, 1
    for number, move in enumerate([(0.0, False), *moves, *[None] * (len(moves) + 1)]):
        if move:
            steps.append((now + move[0], number + ORDINARY * move[1]))
            heapq.heappush(pending, steps[-1])
            most = max(most, len(pending))
        elif pending:
            now, rank = heapq.heappop(pending)
            steps.append((now, -1))
            expected.append(rank)
    steps = np.array(steps, EVENT)
    for structure in STRUCTURES:
        log = EventList(EventListParameters(structure=structure, pending_events=most, **tuning)).replay(steps)
        assert log["released"][steps["rank"] < 0].tolist() == expected, structure


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("pending_events", [1, 500])
def test_long_runs_with_ties_priorities_and_a_full_ring_agree(structure, pending_events):
    metrics = run(structure=structure, pending_events=pending_events, tie_share=0.6, urgent_share=0.3, ring_size=5)
    assert metrics["order_agrees"] == 1


def test_a_wrong_order_is_noticed(monkeypatch):
    def blind_to_priority(steps, *rest):
        steps = steps.copy()
        steps["rank"] = np.where(steps["rank"] < 0, -1, steps["rank"] | ORDINARY)
        heap(steps, *rest)

    heap = kernel.replay_heap
    monkeypatch.setattr(kernel, "replay_heap", blind_to_priority)
    assert run(pending_events=50, holds=200, tie_share=1, urgent_share=0.5)["order_agrees"] == 0


def test_the_reference_order_is_simpys():
    parameters = EventListParameters(pending_events=20, holds=300, tie_share=1, urgent_share=0.4)
    workload = hold_workload(parameters, Streams(1, 0))
    env, released = simpy.Environment(), []

    def schedule(time, rank):
        event = env.event()
        event._ok = True
        event.callbacks.append(lambda _: released.append(rank))
        env.schedule(event, rank // ORDINARY, time - env.now)

    for time, rank in [*workload.fill.tolist(), *workload.holds.tolist()]:
        env.step() if rank < 0 else schedule(time, rank)
    assert released == workload.order.tolist()


def test_wang_and_yang_calendar_example():
    events = EventList(EventListParameters(structure="calendar_queue", pending_events=5, bucket_width_s=2, buckets=3))
    events.replay(np.array([(time, rank) for rank, time in enumerate([0, 1, 1, 3, 16])], EVENT))
    nodes, buckets, _ = events.storage

    def times(node):
        return [] if node == kernel.END else [nodes[node]["time"], *times(nodes[node]["next"])]

    assert [times(head) for head in buckets] == [[0, 1, 1], [3], [16]]


def test_visits_follow_theory():
    size = 1024
    listed, heap, calendar = (run(structure=s, pending_events=size) for s in ("sorted_list", "heap", "calendar_queue"))
    assert listed["visits_per_insertion"] == pytest.approx(size / 2, rel=0.02)
    assert listed["visits_per_removal"] == 1
    assert 1.5 * np.log2(size) < heap["visits_per_removal"] < 2 * np.log2(size)
    larger = run(structure="calendar_queue", pending_events=16 * size)
    assert larger["visits_per_operation"] == pytest.approx(calendar["visits_per_operation"], rel=0.05)
    assert (heap["bytes_per_event"], listed["bytes_per_event"], calendar["bytes_per_event"]) == (16, 24, 32)


def test_a_ring_of_one_is_the_sorted_list():
    digest = run(structure="digest_queue", ring_size=1, pending_events=300)
    listed = run(structure="sorted_list", pending_events=300)
    assert digest["visits_per_operation"] == listed["visits_per_operation"]


def test_wang_and_yang_ordering_holds_when_events_tie():
    work = {s: run(structure=s, tie_share=1, pending_events=1000)["visits_per_operation"] for s in STRUCTURES}
    assert 10 * work["digest_queue"] < work["calendar_queue"] < work["sorted_list"]


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"structure": "sorted_list", "pending_events": 200_000}, "Lower pending_events"),
        ({"delay_s": 0}, "mean delay"),
        ({"structure": "calendar_queue", "delay_s": 1e9, "bucket_width_s": 1e-12}, "too far ahead"),
    ],
)
def test_what_cannot_run_is_refused(parameters, words):
    with pytest.raises(InputError, match=words):
        run(**parameters)


def test_a_badly_set_calendar_is_stopped(monkeypatch):
    monkeypatch.setattr(structures, "MOST_VISITS", 1_000_000)
    with pytest.raises(InputError, match="limit of 1,000,000 visits"):
        run(structure="calendar_queue", buckets=1)


@pytest.mark.parametrize("holds", [1, 400])
def test_the_trace_agrees_with_the_metrics_and_can_be_drawn(holds):
    parameters, trace = EventListParameters(structure="digest_queue", pending_events=30, holds=holds), Trace()
    metrics = EventLists().replicate(parameters, Streams(1, 0), trace)
    assert trace.table("holds")["insertion_visits"].mean() == pytest.approx(metrics["visits_per_insertion"])
    assert trace.table("events")["time"].is_monotonic_increasing
    assert all(picture.figure.data for picture in EventLists().pictures(parameters, trace))
