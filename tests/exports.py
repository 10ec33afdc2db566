"""One experiment, written out in each layout with other names, orders, locales and extra columns than the cases'."""

import io
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

NAMES, BEDS, METRICS, RUNS = ["Ward as built", "Süd wing", "Plan 3"], [12, 16, 20], ["Boarding h", "Seen"], 5
_RNG = np.random.default_rng(7)
FRAME = pd.DataFrame(
    [
        (name, beds, run, round(_RNG.normal(90 / beds, 0.4), 2), float(_RNG.integers(9 * beds, 10 * beds)))
        for (name, beds), run in product(zip(NAMES, BEDS, strict=True), range(1, RUNS + 1))
    ],
    columns=["name", "beds", "run", *METRICS],
)
GROUPS = FRAME.groupby("name", sort=False)[METRICS]
MEANS = GROUPS.mean()
HALF_WIDTHS = GROUPS.sem() * stats.t.ppf(0.975, RUNS - 1)
SHUFFLED = FRAME.sample(frac=1, random_state=1)
CONTINENTAL = {"sep": ";", "decimal": ","}
_PREAMBLE = [["BehaviorSpace results (NetLogo 5.3.1)"], ["ward.nlogo"], ["beds, and more"], ["01/02/2025 10:00"]]
_PREAMBLE += [["min-pxcor", "max-pxcor", "min-pycor", "max-pycor"], [-16, 16, -16, 16]]


def lines(rows, sep=",", decimal=".", quoted=False):
    def cell(value):
        text = str(value).replace(".", decimal) if isinstance(value, float) else str(value)
        return '"' + text.replace('"', '""') + '"' if (quoted and text) or sep in text else text

    return "".join(sep.join(map(cell, row)) + "\n" for row in rows)


def runs(frame=FRAME):
    return list(frame.itertuples(index=False, name=None))


def simio(**locale):
    rows = [["Scenario", "", "", "Replications", "", "Controls", "", "Responses", ""]]
    rows += [["Active", "InstanceName", "StatusWrapper", "ReplicationsRequired", "ReplicationsCompleted"]]
    rows[1] += ["Beds_ExperimentControlInt", "Rule_ExperimentControl", *(f"{m}_ExperimentResponse" for m in METRICS)]
    rows += [["Checked", "Never run", "Canceled", 5, "0 of 5", 99, "FIFO", "", ""]]
    for name, beds in zip(NAMES, BEDS, strict=True):
        rows.append(["Checked", name, "Completed", 5, "5 of 5", beds, "FIFO", *MEANS.loc[name].round(6).tolist()])
    return lines(rows, **locale)


def arena_summary(name, **locale):
    own = FRAME[FRAME.name == name]
    about = ["Statistic Name", "Statistic Type", "Database Data Type", "Database Category", "Database Identifier"]
    rows = [[*about, *(f"Rep {run}" for run in own.run)]]
    rows += [[METRICS[0], "TALLY MAXIMUM", "Time", "Entity", "Patient, adult", *(own[METRICS[0]] * 3).tolist()]]
    rows += [[METRICS[0], "TALLY AVERAGE", "Time", "Entity", "Patient, adult", *own[METRICS[0]].tolist()]]
    rows += [[METRICS[1], "COUNTER VALUE", "Count", "User Specified", "Seen", *own[METRICS[1]].tolist()]]
    return lines(rows, **locale)


def arena_report(name, decimal="."):
    rule, text = "_" * 99, ""
    for *_, run, boarding, seen in runs(FRAME[FRAME.name == name]):
        text += f"""
{"ARENA Simulation Results":^99}
{f"Summary for Replication {run} of {RUNS}":^99}

Replication ended at time      : 24.0 Hours
Statistics were cleared at time: 2.0 Hours
Base Time Units: Hours

{"TALLY VARIABLES":^99}

Identifier                       Average   Half Width  Minimum    Maximum   Observations
{rule}

Bay 2 Queue.WaitingTime             --         --         --         --           0
Boarding h                       {boarding:.4f}     (Corr)    .00000     1.2345E+01      310

{"DISCRETE-CHANGE VARIABLES":^99}

Identifier                       Average   Half Width  Minimum    Maximum   Final Value
{rule}

Nurse on the late shift in bay 12 .97039   (Insuf)    .00000     1.0000     1.0000

{"COUNTERS":^99}

Identifier                         Count   Limit
{rule}

Seen                               {seen:.0f}  Infinite

{"FREQUENCIES":^99}

Identifier          Category     Number   AvgTime   Percent  Percent
{rule}

STATE(Nurse)        BUSY           12      1.5       80.0     80.0
                    IDLE           12      .4        20.0     20.0

Beginning replication {run + 1} of {RUNS}
"""
    text += (
        f"\nOutput Summary for {RUNS} Replications\n\nIdentifier   Average  Half-width Minimum Maximum # Replications"
    )
    return (text + f"\n{rule}\n\nSeen   1.0   1.0   1.0   1.0   5\n").replace(".", decimal)


def jaamsim(trimmed=False):
    rows = [["Scenario", "Replication", "[Beds].Value", METRICS[0], "", METRICS[1], ""]]
    for number, name in enumerate(NAMES, 1):
        rows += [[f"1-{number}", run, beds, a, "", b, ""] for _, beds, run, a, b in runs(FRAME[FRAME.name == name])]
        (a, b), (half_a, half_b) = MEANS.loc[name], HALF_WIDTHS.loc[name]
        rows.append([f"1-{number}", "", BEDS[number - 1], a, half_a, b, half_b])
    return lines(rows, "\t").replace("\t\n", "\n" if trimmed else "\t\n")


def netlogo_table(steps, **locale):
    rows = [["[run number]", "rule", "beds", "triage?", "random-seed", "[step]", *METRICS]]
    for step, (at, (name, beds, run, a, b)) in product(steps, zip(SHUFFLED.index, runs(SHUFFLED), strict=True)):
        share = 1 if step == max(steps) else 0.5
        rows.append([at + 1, f'"{name}"', beds, "true", run, step, a * share, b * share])
    return lines(_PREAMBLE + rows, quoted=True, **locale)


def netlogo_sheet(final_row):
    def row(label, cells):
        return [label, *(cell for at, run in enumerate(runs()) for cell in cells(at, *run))]

    rows = [row("[run number]", lambda at, *_: [at + 1] * 2), row("beds", lambda _, name, beds, *run: [beds, ""])]
    if final_row:
        rows += [row("[reporter]", lambda *_: METRICS), row("[final]", lambda *run: run[-2:])]
        rows += [row(label, lambda *_: [0, 0]) for label in ("[min]", "[max]", "[mean]")]
    rows += [row("[steps]", lambda *_: [2, 2]), [], row("[all run data]", lambda *_: METRICS)]
    rows += [row("", lambda *_: [0, 0]), row("", lambda at, *run: run[-2:] if at % 2 else [1, 1])]
    rows += [row("", lambda at, *run: ["", ""] if at % 2 else run[-2:])]
    return lines(_PREAMBLE + rows, quoted=True)


def omnet(frame=SHUFFLED):
    rows = [["run", "type", "module", "name", "attrname", "attrvalue", "value", "count", "mean", "vectime", "vecvalue"]]
    for name, beds, run, a, b in runs(frame):
        own = f"{name}-{run}-20250102"
        attributes = {"repetition": run - 1, "iterationvars": f'$beds={beds}, $rule="a"', "configname": "Ward"}
        rows += [[own, "runattr", "", "", key, value, "", "", "", "", ""] for key, value in attributes.items()]
        rows += [[own, "scalar", "Net.ward", METRICS[0], "", "", a, "", "", "", ""]]
        rows += [[own, "scalar", "Net.ward", METRICS[1], "", "", b, "", "", "", ""]]
        rows += [[own, "scalar", f"Net.bay[{bay}]", "busy", "", "", "NaN", "", "", "", ""] for bay in (0, 1)]
        rows += [[own, "statistic", "Net.ward", "stay", "", "", "", 7, 1.5, "", ""]]
        rows += [[own, "vector", "Net.ward", "queue", "", "", "", "", "", "0.5 " * 40, "1 " * 40]]
    return lines(rows)


def ema():
    frame = SHUFFLED.assign(
        arrivals=SHUFFLED.run * 0.137, season=SHUFFLED.run.map(lambda run: "ab"[run % 2]), model="w"
    )
    frame = frame.rename(columns={"name": "policy", "run": "scenario"}).eval("scenario = scenario + 99")
    return frame[["arrivals", "season", "beds", "policy", "scenario", "model", *METRICS]]


def long():
    melted = SHUFFLED.melt(["name", "beds", "run"], var_name="Kennzahl", value_name="Wert")
    melted = melted.rename(columns={"name": "Szenario", "run": "Lauf"}).assign(Einheit=lambda f: f.Kennzahl.str[-1])
    return melted[["Kennzahl", "Einheit", "Wert", "Lauf", "beds", "Szenario"]].sample(frac=1, random_state=2)


def in_cells(form, spreads):
    cells = {m: [form.format(*pair) for pair in zip(MEANS[m], spreads[m], strict=True)] for m in METRICS}
    return pd.DataFrame({"Design": NAMES, **cells, "Runs": RUNS})


def workbook(frame, **options):
    frame.to_excel(file := io.BytesIO(), **options)
    return file.getvalue()


def each(write, suffix, **options):
    return {f"{name}{suffix}": write(name, **options) for name in NAMES}


TIDY = FRAME.rename(columns={"name": "Alternative", "run": "RunNumber"})
AGGREGATED = GROUPS.agg(["count", "mean", "std", "max"])
_BY_BEDS, _JAAMSIM = list(map(str, BEDS)), ["1-1", "1-2", "1-3"]
_NETLOGO = [f"{name}, beds={beds}" for name, beds in zip(NAMES, BEDS, strict=True)]
_OMNET = [f"beds={beds}, rule=a" for beds in BEDS]
_MATRIX = MEANS.round(6).rename_axis("Site").reset_index().to_numpy().tolist()
_ABOUT = [["weights", 3, 1], ["type", "(1)", "1.0E+00"]]
_TURNED = [[metric, *MEANS[metric].round(6).tolist()] for metric in METRICS]

# Each has its files, its layout, its options' names, and whether it gives intervals.
EXPORTS = {
    "Simio, semicolons": (simio(**CONTINENTAL), "simio", NAMES, False),
    "Simio, quoted commas": (simio(decimal=","), "simio", NAMES, False),
    "Arena summary": (each(arena_summary, ".SummaryStats.csv", quoted=True), "arena-summary", NAMES, True),
    "Arena summary, European": (each(arena_summary, ".SummaryStats.csv", **CONTINENTAL), "arena-summary", NAMES, True),
    "Arena report": (each(arena_report, ".out"), "arena-out", NAMES, True),
    "Arena report, commas": (each(arena_report, ".out", decimal=","), "arena-out", NAMES, True),
    "JaamSim": (jaamsim(), "jaamsim", _JAAMSIM, True),
    "JaamSim, trimmed": (jaamsim(trimmed=True), "jaamsim", _JAAMSIM, True),
    "NetLogo table": (netlogo_table([40], **CONTINENTAL), "netlogo-table", _NETLOGO, True),
    "NetLogo steps": (netlogo_table([9, 100, 0]), "netlogo-table", _NETLOGO, True),
    "NetLogo sheet, final row": (netlogo_sheet(final_row=True), "netlogo-sheet", _BY_BEDS, True),
    "NetLogo sheet, uneven runs": (netlogo_sheet(final_row=False), "netlogo-sheet", _BY_BEDS, True),
    "OMNeT": (omnet(), "omnet", _OMNET, True),
    "OMNeT, a file a repetition": ({f"{r}.csv": omnet(own) for r, own in FRAME.groupby("run")}, "omnet", _OMNET, True),
    "EMA": (ema().to_csv(**CONTINENTAL), "ema", NAMES, True),
    "option last": (TIDY[[*METRICS, "beds", "RunNumber", "Alternative"]].to_csv(sep="\t"), "tidy", NAMES, True),
    "a file an option": ({f"{n}.csv": own[METRICS].to_csv(index=False) for n, own in GROUPS}, "tidy", NAMES, True),
    "a folder an option": ({f"{n}/out.csv": own[METRICS].to_csv() for n, own in GROUPS}, "tidy", NAMES, True),
    "long": (long().to_csv(index=False, **CONTINENTAL), "long", NAMES, True),
    "long summary": (
        long().groupby(["Szenario", "Kennzahl"]).Wert.agg(["mean", "sem", "count"]).to_csv(), "long", NAMES, True,
    ),
    "runs in columns": (
        long().pivot(index=["Szenario", "Kennzahl"], columns="Lauf", values="Wert").add_prefix("Run ").to_csv(),
        "run-columns", NAMES, True,
    ),
    "aggregated": (AGGREGATED.to_csv(**CONTINENTAL), "pandas-agg", NAMES, True),
    "aggregated, index reset": (AGGREGATED.reset_index().to_csv(), "pandas-agg", NAMES, True),
    "aggregated, merged cells": (workbook(AGGREGATED), "pandas-agg", NAMES, True),
    "aggregated, printed": (AGGREGATED.to_string(), "pandas-agg", NAMES, True),
    "aggregated, flat": (
        AGGREGATED.set_axis([a if b == "mean" else f"{a}_{b}" for a, b in AGGREGATED], axis=1).to_csv(),
        "tidy", NAMES, True,
    ),
    "described": ({f"{n}.csv": own[METRICS].describe().to_csv() for n, own in GROUPS}, "statistic-rows", NAMES, True),
    "printed": (MEANS.to_string(), "tidy", NAMES, False),
    "printed in blocks": (MEANS.rename_axis(None).to_string(line_width=30), "tidy", NAMES, False),
    "printed, two levels": (TIDY.set_index(["Alternative", "RunNumber"]).to_string(), "tidy", NAMES, True),
    "printed, no index": (TIDY.to_string(index=False), "tidy", NAMES, True),
    "write.table": (lines([METRICS, *_MATRIX], " ", quoted=True), "tidy", NAMES, False),
    "plus-minus": (in_cells("{:.6f} +/- {:.6f}", HALF_WIDTHS).to_csv(index=False), "tidy", NAMES, True),
    "mean (sd)": (
        in_cells("{:.6f} ({:.6f})", GROUPS.std()).to_csv(index=False, sep=";").replace(".", ","), "tidy", NAMES, True,
    ),
    "matrix, rows above": (
        lines([["Goal", "cost", "benefit"], ["Site", *METRICS], ["Importance", "75%", "25%"], *_MATRIX]),
        "matrix", NAMES, False,
    ),
    "matrix, rows below": (
        lines([["", *METRICS], *_MATRIX, [], ["Gewicht", 1.5, 0.5], ["Typ", -1, 1], ["Ideal", 0, 999]], **CONTINENTAL),
        "matrix", NAMES, False,
    ),
    "matrix, names last": (
        lines([[*METRICS, "Note", "Option"], *([*row[1:], "seen", row[0]] for row in [*_MATRIX, *_ABOUT])]),
        "matrix", NAMES, False,
    ),
    "criteria in rows": (
        lines(
            [
                ["No.", "Group", "KPI", *NAMES, "Min/max", "Weight (%)", "Comment"],
                [1, "Flow", *_TURNED[0], "Minimise", 75, "from the model"],
                [2, "Flow", *_TURNED[1], "Maximise", 25, ""],
                ["", "", "Overall score", 1, 2, 3, "", 100, ""],
            ],
            **CONTINENTAL,
        ),
        "criteria-rows", NAMES, False,
    ),
}  # fmt: skip


def files(export):
    """An export's files as the reader takes them."""
    content = EXPORTS[export][0]
    named = content if isinstance(content, dict) else {"results.csv": content}
    return [(name, text if isinstance(text, bytes) else text.encode()) for name, text in named.items()]
