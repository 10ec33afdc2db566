"""Studies that strain a report. All take their results from a table, so none needs a simulation."""

import numpy as np

import dss
from dss.study.loading import from_document

AWKWARD = ["=1+1", "<b>x</b>", "**x** $a$ [y](z)", "São Luís – Łódź"]


def ranked(document):
    study = from_document(document)
    return dss.rank(study, dss.simulate(study))


def made(options, criteria, futures=(), replications=1, **more):
    """Random results, the same each time, with a falling swing for each criterion."""
    draw = np.random.default_rng(1)
    rows = [
        [option, *[future] * bool(futures), *np.round(level + draw.normal(0, 2, len(criteria)), 2).tolist()]
        for option in options
        for future in futures or [None]
        for level in [draw.uniform(20, 120, len(criteria))]
        for _ in range(replications)
    ]
    return {
        "title": "A made-up study",
        "table": {"columns": ["option", *["future"] * bool(futures), *criteria], "rows": rows},
        "criteria": [
            {"name": name, "value": {"better": ("lower", "higher")[c % 2]}, "swing": 100 / (1 + c), "cost": c == 0}
            for c, name in enumerate(criteria)
        ],
    } | more


def named(noun, count):
    return [f"{noun} {number}" for number in range(1, count + 1)]


def stakeholders(names, criteria):
    return [
        {"name": name, "rationale": name, "swings": {c: 1 + (7 * s + 13 * i) % 40 for i, c in enumerate(criteria)}}
        for s, name in enumerate(names)
    ]


def awkward():
    """The awkward names stand wherever a user can write."""
    study = made(AWKWARD, AWKWARD, AWKWARD, 3, title=AWKWARD[1], question="</script><script>alert(1)</script>")
    study["stakeholders"] = stakeholders(AWKWARD, AWKWARD)
    study["record"] = {"assumptions": [*AWKWARD, "<r>a & b</r>", "{=2+2}", "bell\x07"]}
    for criterion in study["criteria"]:
        criterion |= {"rationale": criterion["name"], "unit": "<i>$</i>"}
    return study


def long_names():
    tail = "a second berth at the northern terminal, with chartered vessels and a larger covered stockyard"
    options = [f"Option {number}: {tail[: 30 + 11 * (number % 7)]}" for number in range(1, 30)]
    options.append(f"Option 30: {tail}; {tail}"[:200].strip())
    criteria = [f"{name} on the whole supply chain over twenty-five years" for name in named("Effect", 12)]
    study = made(options, criteria, replications=2, title=f"Whether to build {tail}", question=f"Is it {tail}?")
    study["stakeholders"] = stakeholders([f"{name} of logistics and planning" for name in named("Office", 8)], criteria)
    for criterion in study["criteria"]:
        criterion["rationale"] = f"The group thought of {tail}. " * 2
    return study


def everything():
    """Futures, judged criteria, categories, curves, hard limits and a whole study record."""
    options = ["Build", "Lease", "Wait", "2030"]
    study = made(options, ["Cost", "Output", "Delay"], ["Calm", "Storm"], 5)
    study["futures"] = [{"name": "Calm", "probability": 0.7}, {"name": "Storm", "probability": 0.3, "note": "Gales"}]
    study["criteria"][1] |= {"value": {"worst": 0, "best": 150, "midvalue": 40}, "value_rationale": "Returns diminish."}
    study["criteria"][2] |= {"value": {"points": [[0, 100], [50, 30], [130, 0]]}, "group": "Risk/Time"}
    study["criteria"] += [
        {"name": "Acceptance", "scores": dict(zip(options, [70, 40, 100, 0], strict=True)), "swing": 20},
        {
            "name": "Permit",
            "scores": dict(zip(options, ["hard", "easy", "easy", "hard"], strict=True)),
            "value": {"levels": {"hard": 0, "easy": 100}},
            "swing": 0,
        },
    ]
    study["limits"] = [{"metric": "Acceptance", "at_most": 90, "rationale": "Too good to be true."}]
    study["record"] = {
        "background": "The port is full.\nIt has been since spring.",
        "objectives": ["Clear the backlog"],
        "plan": "Six weeks for two analysts.",
        "scope": [{"component": "Tugs", "included": False, "reason": "Never short"}],
        "detail": [{"component": "Cranes", "detail": "Breakdowns", "comment": "From the logbook"}],
        "assumptions": ["Tides do not matter"],
        "simplifications": [{"text": "One kind of cargo", "kind": "aggregation"}],
        "review": [{"item": "The client trusts it", "done": True, "note": "Walked through in May"}],
        "changes": [
            {"date": "May", "author": "Ana", "reason": "New data", "change": "Longer queues", "impact": "Small"}
        ],
    }
    return study


SHAPES = {
    "awkward": awkward,
    "long names": long_names,
    "everything": everything,
    "one option": lambda: made(["Only"], ["Cost", "Output"]),
    "one criterion": lambda: made(["A", "B"], ["Cost"]),
    "a tie": lambda: made("AB", ["Cost"], table={"columns": ["option", "Cost"], "rows": [["A", 1], ["B", 1]]}),
    "all ruled out": lambda: made("AB", ["Cost", "Output"], limits=[{"metric": "Cost", "at_most": 0}]),
    "500 options": lambda: made(named("Design", 500), named("Measure", 2)),
}
