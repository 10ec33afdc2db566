"""Can any one set of assumptions give the published stoppages? Runs `steel` on a grid of them, against Table 7."""

import itertools

import dss

STUDY = dss.load("steel")
METRICS = ["stoppage_days", "below_safety_pct", "allocation_wait_h"]
GRID = {
    "dispatch": ("least_cover", "top_up", "rotation"),
    "docking_stagger": (1, 0.1, 0.05, 0),
    "congestion": ((0, 3), (0.25, 3), (0.25, 12), (0.5, 3), (0.5, 12), (1, 12)),
    "queue_cv": (0.1, 0.3, 1),
}


def means(study, overrides=None):
    return dss.simulate(study, overrides=overrides, jobs=1).frame.groupby("option", sort=False)[METRICS].mean()


PUBLISHED = means(dss.load("steel-published"))


def trial(dispatch="rotation", docking_stagger=1, congestion=(0, 3), queue_cv=0.3):
    overrides = {"dispatch": dispatch, "docking_stagger": docking_stagger}
    overrides["congestion_cv"], overrides["congestion_months"] = congestion
    return means(STUDY, overrides | {"ne_queue_days.cv": queue_cv, "se_queue_days.cv": queue_cv})


def show(name, table):
    errors = (table - PUBLISHED).abs()
    stoppages = "".join(f"{days:6.1f}" for days in table["stoppage_days"])
    close = (errors["allocation_wait_h"] <= 12).sum()
    print(
        f"{name:<44}{stoppages}{errors['stoppage_days'].mean():8.1f}{errors['below_safety_pct'].mean():8.1f}{close:7}"
    )


def main():
    print(f"{'':<44}{'Stoppages, days a year, in Scenarios 1 to 10':<60}{'Mean error in':>16}{'Waits':>7}")
    print(f"{'':<104}{'days':>8}{'safety':>8}{'close':>7}")
    show("Published", PUBLISHED)
    show("The study: fixed rotation", trial())
    show("Least cover", trial("least_cover"))
    show("Top up", trial("top_up"))
    show("Dockings together", trial(docking_stagger=0))
    show("Congestion, cv 0.5, for 12 months", trial(congestion=(0.5, 12)))
    show("Queues with cv 1", trial(queue_cv=1))
    show("Every scenario at queue level 2", means(STUDY, {"queue_level": 2}))
    trials = {cell: trial(*cell) for cell in itertools.product(*GRID.values())}
    print(f"\nOf {len(trials)} settings of {', '.join(GRID)}: the least error in stoppages, and the most in Scenario 5")
    nearest = min(trials, key=lambda cell: (trials[cell] - PUBLISHED)["stoppage_days"].abs().mean())
    most = max(trials, key=lambda cell: trials[cell].loc["Scenario 5", "stoppage_days"])
    for cell in (nearest, most):
        show(str(cell), trials[cell])


if __name__ == "__main__":
    main()
