"""Makes the tables of results in the manual: `python scripts/results.py [PAGE...]`.

A table follows a comment that names how it is made, such as `<!-- results: study online-control queue_length -->`.
The words after `results:` are a function of this file and its arguments.
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dss
from dss.common.formatting import number
from dss.study.loading import from_document

DOCS = Path(__file__).parents[1] / "docs"
MARKED = re.compile(r"(<!-- results: (.+?) -->\n\n)(?:\|.*\n)*")
Rows = Iterator[Sequence[str]]


def runs(model: str, replications: int, **parameters: Any) -> pd.DataFrame:
    """Replications of one setting of a model, with seed 1."""
    study = from_document({"model": model, "parameters": parameters})
    return dss.simulate(study, replications=replications, cache=True).frame.select_dtypes("number")


def gap(ours: float, theirs: float) -> str:
    """A relative difference with its sign."""
    return f"{ours / theirs - 1:+.1%}".replace("-", "−")


def study(name: str, metric: str = "") -> Rows:
    """A bundled study's ranking, with the mean of one metric in each future."""
    loaded = dss.load(name)
    ranking = dss.rank(loaded, results := dss.simulate(loaded, cache=True))
    futures = ([future.name for future in loaded.futures] or [None]) if metric else []
    yield "Option", "Score", *(future or results.metrics[metric].label for future in futures)
    for index in ranking.order:
        option = ranking.options[index]
        score = f"{ranking.option_scores[index]:.1f}" + " (breaks a limit)" * (option in ranking.ruled_out)
        yield option, score, *(number(results.estimate((option, future), metric).mean, 3) for future in futures)


def botnet_spread() -> Rows:
    """The spread of infection under each defence at routers."""
    yield "Defence", "Median time to half infected (s)", "Infected at 400 s", "Contacts stopped", "Contacts missed"
    defences = {
        "None": {},
        **{f"Throttling on {share:.0%} of routers": {"throttling_coverage": share} for share in (0.3, 0.5, 1)},
        "Failed-connection filter on all": {"failed_connection_coverage": 1},
    }
    for name, parameters in defences.items():
        frame = runs("botnet_defence", 50, **parameters)
        half = frame.half_infected_s.median()
        millions = (f"{frame[metric].mean() / 1e6:.2f} million" for metric in ("contacts_filtered", "contacts_passed"))
        yield name, f"{half:.0f}" if half < 600 else "over 600", f"{frame.infected_at_overload.mean():,.0f}", *millions


def botnet_sensors() -> Rows:
    """What sensors at good and bad sites achieve."""
    yield "Sensors", "Hosts still under control", "Chat blocked (%)"
    edges = {"sensor_placement": "edges_first"}
    for name, parameters in {
        "The best site, size rule": {"sensors": 1},
        "The ten worst sites, size rule": {"sensors": 10, **edges},
        "The worst site, burst rule": {"sensors": 1, "sensor_rule": "burst", **edges},
    }.items():
        means = runs("botnet_defence", 50, **parameters).mean()
        yield name, f"{means.active_hosts:,.0f}", f"{means.chat_blocked_pct:.0f}"


def change_management() -> Rows:
    """Lead time and cost beside Table 3 of Li (2012)."""
    published = {
        (False, 0): [(119, 7.168), (101, 7.168), (81, 7.169)],
        (False, 0.3): [(158, 10.781), (160, 11.778), (131, 12.107)],
        (False, 0.45): [(176, 11.948), (192, 14.542), (162, 14.927)],
        (True, 0.3): [(141, 9.542), (129, 9.436), (106, 9.185)],
        (True, 0.45): [(152, 10.370), (158, 12.044), (121, 11.037)],
    }
    yield "Learning", "α = γ", "Overlap", "Published days", "Ours", "Gap", "Published cost", "Ours", "Gap"
    gaps = []
    for (learning, constant), cells in published.items():
        rework = {"learning": learning, "iteration_constant": constant, "emergent_constant": constant}
        for overlap, (days, cost) in zip((0, 33, 66), cells, strict=True):
            ours = runs("change_management", 1000, overlap_percent=overlap, initiated_changes=False, **rework).mean()
            gaps += [(ours.lead_time_days / days - 1, ours.project_cost / cost - 1)] * bool(constant)
            yield (
                *(("yes" if learning else "no") if constant else "–", f"{constant}", f"{overlap}%"),
                *(f"{days}", f"{ours.lead_time_days:.0f}", gap(ours.lead_time_days, days)),
                *(f"{cost:.2f}", f"{ours.project_cost:.2f}", gap(ours.project_cost, cost)),
            )
    days_gap, cost_gap = np.abs(gaps).mean(axis=0)
    yield "Mean gap with rework", "", "", "", "", f"{days_gap:.1%}", "", "", f"{cost_gap:.1%}"


def evacuation_flows() -> Rows:
    """Calm flows beside those that Seyfried and others (2009) measured."""
    yield "Door (m)", "Measured (people a second)", "Ours", "Difference"
    for width, measured in {0.8: 1.29, 0.9: 1.67, 1.0: 1.90, 1.1: 2.12, 1.2: 2.36}.items():
        ours = runs("evacuation", 10, exits={"main": {"width_m": width}}).flow_per_s.mean()
        yield f"{width}", f"{measured:.2f}", f"{ours:.2f}", gap(ours, measured)


def evacuation_room() -> Rows:
    """The source's room, with one thing changed at a time."""
    yield "Behaviour", "Change", "All out (s)", "Peak force (N)"
    changes: dict[str, dict[str, Any]] = {
        "none": {},
        "half the time step": {"time_step_s": 0.002},
        "twice the speed": {"speed_m_s": 2.6},
        "twice the door": {"exits": {"main": {"width_m": 2}}},
    }
    for behaviour in ("calm", "pushing"):
        for name, parameters in changes.items():
            frame = runs("evacuation", 10, behaviour=behaviour, **parameters)
            mean, half = frame.mean(), 2.262 * frame.sem()  # Student's t with nine degrees of freedom.
            time = f"{mean.time_all_s:.1f} ± {half.time_all_s:.1f}"
            yield (
                behaviour.title(),
                name,
                time,
                f"{round(mean.peak_force_n, -1):,.0f} ± {round(half.peak_force_n, -1):,.0f}",
            )


_RULES = ("fifo", "lifo", "edd", "lpt", "spt")


def online_rules() -> Rows:
    """Time in system under the fixed rules, beside queueing theory and Morris (2001)."""
    yield "Load", "", *(rule.upper() for rule in _RULES)
    for service, theory, published in (
        (7, "23.3 23.3 23.3 37.3 16.2", "22.8 22.7 22.7 37.3 15.9"),
        (9, "90.0 90.0 90.0 275.2 37.8", "83.1 82.8 82.9 260 36.1"),
    ):
        ours = [runs("online_control", 10, policy=r, service_mean_min=service, horizon_min=1e6) for r in _RULES]
        yield f"{service}0%", "Queueing theory", *theory.split()
        yield "", "Ours", *(f"{frame.time_in_system_min.mean():.1f}" for frame in ours)
        yield "", "Published", *published.split()


def online_switching() -> Rows:
    """The controllers with and without the printed program's faults, beside Morris (2001)."""
    published = {
        (7, 1): ("55/5/6/33/1", "32.1", "+0%"),
        (7, 2): ("19/22/21/19/19", "6.3", "+0%"),
        (9, 1): ("68/6/8/18/1", "27.3", "+1%"),
        (9, 2): ("21/19/19/19/22", "10.4", "+0%"),
    }
    shares = "Time on FIFO/LIFO/EDD/LPT/SPT (%)"
    yield "Load", "Technique", "", shares, "Trials per switch", "Time in system against FIFO's", "Job productivity"
    for (service, technique), cells in published.items():
        plant = {"service_mean_min": service, "horizon_min": 100_000}
        controller = {"look_ahead_jobs": 1000, "trial_gap_mean_min": 10, "window_trials": 500}
        fifo = runs("online_control", 5, **plant).time_in_system_min.mean()
        yield f"{service}0%", f"{technique}", "Published", *cells, {7: "0.564", 9: "0.388"}[service]
        for mode in ("as_listed", "corrected"):
            ours = runs("online_control", 5, policy=f"technique_{technique}", mode=mode, **plant, **controller).mean()
            yield (
                *("", "", mode.replace("_", " ").capitalize()),
                "/".join(f"{ours[f'{rule}_time_pct']:.0f}" for rule in _RULES),
                f"{ours.trials / ours.switches:.1f}",
                f"{ours.time_in_system_min / fifo - 1:+.0%}",
                f"{ours.job_productivity:.3f}",
            )


def refreshed(text: str, only: str = "") -> str:
    """A page with its marked tables made anew: all of them, or those of the function `only`."""

    def table(marked: re.Match[str]) -> str:
        name, *arguments = marked[2].split()
        if only and name != only:
            return marked[0]
        make: Callable[..., Rows] = globals()[name]
        headings, *rows = make(*arguments)
        lines = [f"| {' | '.join(row)} |".replace("|  |", "| |").replace("|  |", "| |") for row in (headings, *rows)]
        return marked[1] + "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:], ""])

    return MARKED.sub(table, text)


if __name__ == "__main__":
    for page in [Path(name) for name in sys.argv[1:]] or sorted(DOCS.rglob("*.md")):
        if (new := refreshed(old := page.read_text("utf-8"))) != old:
            page.write_text(new, "utf-8", newline="\n")
            print(f"Rewrote {page}")
