"""Random models that use every key, many of them with times that tie."""

import random


def model(seed):
    """The parameters of a model. Some have faults, and some end in deadlock or with a join that cannot fill."""
    rng = random.Random(seed)
    maybe, pick = (lambda chance: rng.random() < chance), rng.choice
    whole = maybe(0.5)
    names = list("abcde")[: rng.randint(1, 5)]

    def time(mean):
        if whole:
            return pick([mean, {"distribution": "integer", "low": 0, "high": 2 * mean}])
        return pick([{"distribution": "exponential", "mean": mean}, {"distribution": "gamma", "mean": mean, "cv": 0.4}])

    def pool(repairable):
        fields = {"servers": pick([1, 2, 3, [2, 0, 1], [1, 3, 2]]), "overtime": maybe(0.6), "preemptive": maybe(0.3)}
        if maybe(0.3):
            fields |= {"up_time": time(9), "repair_time": time(2), "fail_together": maybe(0.3)}
            fields |= {"when_down": pick(["pause", "finish"]), "repair_priority": pick([0, 2])}
            fields |= {"repair_needs": "s"} if repairable and maybe(0.4) else {}
        return fields

    def routing(here):
        later = names[here + 1 :]
        if not later:
            return pick([{}, {}, {pick(names): 0.25}])
        condition = pick(["size > 1", "queue(a) + present(a) < 3 or not x", "level(u) >= free(r) * k", "now % 7 < 3"])
        rules = [{"if": condition, "to": pick(later)}, {"to": {pick(later): 0.6}}]
        return pick([later[0], later[0], {pick(later): 0.6, names[here]: 0.2}, {"shortest": later}, rules])

    def station(here):
        fields = {"service": pick([time(1), time(2), "size / 2 + min(x, 1)", 0]), "to": routing(here)}
        fields |= pool(True) if maybe(0.6) else {"servers": "unlimited"}
        fields["discipline"] = pick(["fifo", "fifo", "lifo", "random", "shortest"])
        fields |= pick([{}, {}, {"needs": "r"}, {"needs": {"r": 1, "s": 2}}, {"needs_any": ["s", "r"]}])
        fields |= pick([{}, {}, {"priority": pick([0, 2])}, {"set": {"x": "x + 1"}}, {"set": {"size": time(2)}}])
        fields |= {"priority": "-size"} if maybe(0.15) and fields["discipline"] != "random" else {}
        fields |= {"takes": pick([{"u": 1}, {"u": "size", "v": time(1)}])} if maybe(0.25) else {}
        fields |= {"gives": pick([{"u": 2}, {"v": time(2)}])} if maybe(0.25) else {}
        fields |= {"queue_limit": pick([0, 3]), "when_full": pick(["lose", "block"])} if maybe(0.3) else {}
        if maybe(0.15):
            return fields | {"batch": 3, "queue_limit": pick([None, 4])}
        return fields | ({"patience": time(4)} if maybe(0.25) else {})

    def stock():
        fields = {"initial": pick([0, 6]), "capacity": pick([None, 8]), "use_rate": pick([0, 0, 0.25]), "unit_cost": 1}
        reorder = {"below": 3, "up_to": 8, "lead_time": time(3), "review": pick([None, 4]), "top_up": maybe(0.3)}
        return fields | {"when_empty": pick(["wait", "backlog", "lose"]), "reorder": reorder if maybe(0.8) else None}

    stations = {name: station(here) for here, name in enumerate(names)}
    attributes = {"size": {"distribution": "integer", "low": 1, "high": 3}, "x": 0}
    sources = {"p": {"gap": time(3), "to": "a", "set": attributes, "group": pick([None, None, time(2)])}}
    if maybe(0.5):
        way = pick([{"to": pick(names)}, {"route": rng.choices(names, k=3)}])
        sources["q"] = {"arrivals_per_period": [2, 0, 1], "priority": 0, "population": pick([0, 2]), **way}
    if maybe(0.3):
        stations["hold"] = {"seize": {"t": pick([1, 2])}, "to": "work", "service": pick([0, time(1)])}
        stations["work"] = {"needs": "r", "service": time(1), "to": "let go", "patience": pick([None, 3])}
        stations["let go"] = {"release": "t", "needs": pick([{}, "s"]), "service": time(1), "to": "a"}
        sources["p"]["to"] = {"hold": 0.7, "a": 0.3}
    if maybe(0.3):
        stations["fork"] = {"split": ["left", "right", "right"], "seize": pick([{}, "t"])}
        stations["left"] = {"needs": "r", "service": time(1), "to": "meet", "patience": pick([None, 2])}
        stations["right"] = {"service": time(1), "to": "meet", "servers": 2}
        stations["meet"] = {"join": 3, "service": time(1), "to": "a", "release": stations["fork"]["seize"]}
        sources["orders"] = {"gap": time(6), "to": "fork", "max_arrivals": 8}
    if maybe(0.2):
        stations["loop"] = {
            "needs": "s",
            "service": time(2),
            "priority": 3,
            "to": "rest",
            "gives": pick([{}, {"u": 1}]),
        }
        stations["rest"] = {"servers": "unlimited", "service": time(2), "to": "loop"}
        sources["crew"] = {"population": 2, "to": "loop", "waiting_cost_per_hour": 3}
    return {
        "horizon": 60,
        "warm_up": pick([0, 10]),
        "period": 7,
        "target_wait": 1,
        "at_horizon": pick(["drain", "stop"]),
        "constants": {"k": 2},
        "sources": sources,
        "stations": stations,
        "resources": {"r": pool(True), "s": pool(False) | {"servers": pick([2, 3])}, "t": pool(True) | {"servers": 3}},
        "stocks": {"u": stock(), "v": stock()},
        "stretches": {"whole": {"if": "size < 3"}, "first": {"start": "a", "end": "a"}, "on": {"start": names[-1]}},
    }


def simple_model(seed):
    """A `model` in which most visits are simple ones, and many times are uniform or discrete."""
    written, rng = model(seed), random.Random(-seed)
    rare = ("discipline", "takes", "gives", "queue_limit", "when_full", "batch", "patience", "preemptive", "needs_any")
    times = [
        {"distribution": "uniform", "low": 0.5, "high": 2},
        {"distribution": "discrete", "values": [0, 1, 3], "probabilities": [0.2, 0.5, 0.3]},
    ]
    for part in (*written["stations"].values(), *written["resources"].values()):
        if rng.random() < 0.9:
            for key in (*rare, *(["priority"] if part.get("priority") == "-size" else [])):
                part.pop(key, None)
            if part.get("needs") and part.get("servers", "unlimited") != "unlimited":
                del part["needs"]
        if "service" in part and rng.random() < 0.5:
            part["service"] = rng.choice(times)
    written["sources"]["p"]["gap"] = rng.choice([written["sources"]["p"]["gap"], *times])
    written["stretches"]["whole"]["if"] = f"size {rng.choice(['<', '<=', '==', '!=', '>=', '>'])} 2"
    return written
