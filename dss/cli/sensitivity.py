"""`dss sensitivity`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common
from dss.common import limits
from dss.common.formatting import MISSING, percent

if TYPE_CHECKING:
    from dss.decision.acceptability import Acceptability
    from dss.decision.decision import Decision


class Weights(StrEnum):
    """The values of `--weights`."""

    ANY = "any"
    ORDER = "order"
    BAND = "band"


def sensitivity(
    study: common.StudyArgument,
    samples: Annotated[int, typer.Option(min=1, max=limits.WEIGHT_SAMPLES, help="Weight vectors to try.")] = 10_000,
    weights: Annotated[
        Weights, typer.Option(help="Try any weights, or keep the swings' order, or a band.")
    ] = Weights.ANY,
    band: Annotated[float, typer.Option(min=0, max=1, help="The band, as a share of each swing.")] = 0.25,
    risk: Annotated[bool, typer.Option("--risk", help="Draw one replication per sample, in place of means.")] = False,
    replications: common.Replications = None,
    futures: common.Futures = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    engine: common.EngineOption = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
    json: common.JsonFlag = False,
) -> None:
    """Show how firm the ranking is: switching weights, rank acceptability and simulation noise."""
    from dss.cli.running import open_study, ranked
    from dss.decision.acceptability import acceptability
    from dss.decision.decision import Decision

    ranking = ranked(study, open_study(study, replications, seed, sets, futures), jobs, scheduler, engine, no_cache)
    found = acceptability(ranking, samples, weights.value, band=band, risk=risk)
    if json:
        common.print_json(_as_json(Decision(ranking), found))
    else:
        _print(Decision(ranking), found)


def _as_json(decision: "Decision", found: "Acceptability") -> dict[str, Any]:
    ranking, options, spread = decision.ranking, decision.ranking.options, decision.noise
    compared = [options[index] for index in found.compared]
    fields = ("weight", "low", "high", "below", "above")
    return {
        "leader": ranking.leader,
        "advice": decision.advice.to_json(),
        "switching": {s.name: {name: getattr(s, name) for name in fields} for s in decision.sensitivity.switching},
        "branches": {s.name: {name: getattr(s, name) for name in fields} for s in decision.sensitivity.branches},
        "acceptability": {options[index]: found.shares[index] for index in ranking.order},
        "central_weights": {
            options[index]: dict(zip(ranking.criteria, found.central_weights[index], strict=True))
            for index in ranking.order
            if found.shares[index, 0]
        },
        "wins": {name: dict(zip(compared, row, strict=True)) for name, row in zip(compared, found.wins, strict=True)},
        "noise": spread
        and {
            "too_close": spread.too_close,
            "replications_needed": spread.replications_needed,
            "samples_needed": spread.needed if len(ranking.sample_numbers) else None,
            "options": {
                options[i]: {
                    "low": spread.low[i],
                    "high": spread.high[i],
                    "chance": spread.chance[i],
                    "within_limits": spread.within_limits[i],
                }
                for i in ranking.order
            },
        },
    } | ({"uncertainty": decision.uncertainty.to_json()} if decision.uncertainty else {})


def _print(decision: "Decision", found: "Acceptability") -> None:
    from dss.wording import sentences, uncertainty
    from dss.wording.advice import word_advice

    ranking, switchings = decision.ranking, decision.sensitivity.switching
    words = word_advice(decision)
    common.print_answer(words)
    if sampled := decision.uncertainty:
        for headings, rows in (uncertainty.outlook_table(sampled), uncertainty.information_table(sampled)):
            common.print_table(headings, rows, range(1, len(headings)))
            print()
    print(sentences.firmness(ranking, switchings), end="\n\n")
    for heading, some in (("Criterion", switchings), ("Branch", decision.sensitivity.branches)):
        lines = [
            (s.name, *(percent(w, 1) for w in (s.weight, s.low, s.high)), s.below or MISSING, s.above or MISSING)
            for s in some
        ]
        if lines:
            common.print_table([heading, "Weight", "Leads from", "to", "Below that", "Above that"], lines, [1, 2, 3])
            print()
    print(sentences.acceptance(ranking, found), end="\n\n")
    places = range(min(len(ranking.options), 5))
    shares = [(ranking.options[i], *(percent(found.shares[i, place], 1) for place in places)) for i in ranking.order]
    common.print_table(["Option", *(f"Rank {place + 1}" for place in places)], shares, range(1, 6))
    common.print_doubts(words)
