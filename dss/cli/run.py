"""`dss run`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common
from dss.common.errors import InputError

if TYPE_CHECKING:
    from dss.decision.decision import Decision
    from dss.decision.ranking import Ranking
    from dss.experiments.sequential import Verdict

_PANEL = "Replicate until decided"
UntilDecided = Annotated[
    bool,
    typer.Option("--until-decided", help="Add replications until the leader is separated.", rich_help_panel=_PANEL),
]
Margin = Annotated[
    float | None,
    typer.Option("--margin", help="Points of score that are too few to matter. Default: 0.5.", rich_help_panel=_PANEL),
]
Confidence = Annotated[
    float | None, typer.Option("--confidence", help="As 95 or 0.95, which is the default.", rich_help_panel=_PANEL)
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        "--tolerance",
        metavar="PERCENT",
        help="A mean this near a hard limit may count on either side. Default: 1.",
        rich_help_panel=_PANEL,
    ),
]
Most = Annotated[
    int | None, typer.Option("--max-replications", help="For any one option. Default: 1000.", rich_help_panel=_PANEL)
]


def run(
    study: common.StudyArgument,
    replications: common.Replications = None,
    samples: common.Samples = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    engine: common.EngineOption = None,
    no_cache: common.NoCache = False,
    until_decided: UntilDecided = False,
    margin: Margin = None,
    confidence: Confidence = None,
    tolerance: Tolerance = None,
    most: Most = None,
    plugins: common.Plugins = None,
    json: common.JsonFlag = False,
) -> None:
    """Simulate, score and rank."""
    from dss.cli.running import decided, open_study, ranked
    from dss.decision.decision import Decision

    if confidence is not None and confidence > 1:
        confidence /= 100
    given = {"margin": margin, "confidence": confidence, "most": most, "tolerance": tolerance and tolerance / 100}
    rule = {name: value for name, value in given.items() if value is not None}
    if rule and not until_decided:
        raise InputError(
            "--margin, --confidence, --tolerance and --max-replications belong to --until-decided. Add that."
        )
    opened = open_study(study, replications, seed, sets, samples)
    verdict = decided(study, opened, rule, jobs, scheduler, engine, no_cache) if until_decided else None
    ranking = verdict.ranking if verdict else ranked(study, opened, jobs, scheduler, engine, no_cache)
    decision = Decision(ranking, sequential=until_decided)
    if json:
        stopping = {"decision": verdict.data()} if verdict else {}
        common.print_json(as_json(ranking) | {"advice": decision.advice.to_json()} | stopping)
    else:
        _print(decision, verdict)


def as_json(ranking: "Ranking") -> dict[str, Any]:
    """The weights, the alternatives, the options and the failures, as `dss run --json` gives them."""
    results = ranking.results
    numeric = [name for name in results.metrics if any(name in runs.estimates for runs in results.runs.values())]
    return {
        "weights": dict(zip(ranking.criteria, ranking.weights, strict=True)),
        "ranking": [
            {
                "rank": row.rank,
                "option": row.option,
                "future": row.future,
                "score": row.score,
                "values": dict(zip(ranking.criteria, row.values, strict=True)),
                "metrics": {name: results.estimate(row.pair, name)._asdict() for name in numeric},
            }
            for row in ranking.rows
        ],
        "options": [
            {
                "rank": ranking.option_ranks[index],
                "option": ranking.options[index],
                "score": ranking.option_scores[index],
                "worst": ranking.worst_scores[index],
                "regret": ranking.regrets[index].max(),
                "dominated_by": ranking.dominated_by.get(ranking.options[index], []),
                "ruled_out": ranking.ruled_out.get(ranking.options[index], []),
            }
            for index in ranking.order
        ],
        "failures": [vars(failure) for failure in results.failures],
    }


def _print(decision: "Decision", verdict: "Verdict | None") -> None:
    from dss.wording import sentences
    from dss.wording.advice import word_advice

    ranking, noise = decision.ranking, decision.noise
    words = word_advice(decision)
    common.print_answer(words, *([" ".join(verdict.sentences)] if verdict else []))
    decimals = ranking.decimals(2)
    futures = [future.name for future in ranking.study.futures]
    rows = []
    for index in ranking.order:
        by_future = [*ranking.scores[index], ranking.regrets[index].max()] if futures else []
        scores = [f"{score:.{decimals}f}" for score in (ranking.option_scores[index], *by_future)]
        scores += [sentences.chance(noise.chance[index])] if noise else []
        option = ranking.options[index]
        count = [f"{verdict.replications[option]:,}"] if verdict else []
        rows.append([str(ranking.option_ranks[index]), option, *scores, *count, sentences.remark(ranking, option)])
    headings = [
        "Rank",
        "Option",
        "Score",
        *futures,
        *(["Regret"] if futures else []),
        *[f"Chance best{sentences.on_average(ranking)}"] * bool(noise),
        *([f"{verdict.noun.capitalize()}s"] if verdict else []),
        "",
    ]
    common.print_table(headings, rows, right=[0, *range(2, len(headings) - 1)])
    common.print_doubts(words)
