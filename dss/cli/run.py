"""`dss run`."""

from typing import TYPE_CHECKING, Any

from dss.cli import common

if TYPE_CHECKING:
    from dss.decision.ranking import Ranking


def run(
    study: common.StudyArgument,
    replications: common.Replications = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    engine: common.EngineOption = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
    json: common.JsonFlag = False,
) -> None:
    """Simulate, score and rank."""
    from dss.cli.running import open_study, ranked

    ranking = ranked(study, open_study(study, replications, seed, sets), jobs, scheduler, engine, no_cache)
    if json:
        common.print_json(as_json(ranking))
    else:
        _print(ranking)


def as_json(ranking: "Ranking") -> dict[str, Any]:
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


def _print(ranking: "Ranking") -> None:
    from dss.decision import sentences
    from dss.decision.noise import noise

    print(sentences.headline(ranking))
    if spread := noise(ranking):
        print(sentences.certainty(ranking, spread))
    print()
    futures = [future.name for future in ranking.study.futures]
    rows = []
    for index in ranking.order:
        by_future = [*ranking.scores[index], ranking.regrets[index].max()] if futures else []
        scores = [f"{score:.2f}" for score in (ranking.option_scores[index], *by_future)]
        option = ranking.options[index]
        rows.append([str(ranking.option_ranks[index]), option, *scores, sentences.remark(ranking, option)])
    headings = ["Rank", "Option", "Score", *futures, *(["Regret"] if futures else []), ""]
    common.print_table(headings, rows, right=[0, *range(2, len(headings) - 1)])
