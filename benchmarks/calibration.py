"""How often the advice is wrong, on drawn problems whose best option is known.

Each problem has four options and two criteria. The true means lie within a few standard errors of each other and of
the hard limit, which is where a false claim is easiest to make. In a clear case they lie far apart.
"""

import argparse
import itertools
from dataclasses import dataclass

import numpy as np

import dss
from dss.models.contract import Metric
from dss.results.table import Results, Runs
from dss.study.loading import from_document

OPTIONS = ["A", "B", "C", "D"]
METRICS = ["Output", "Wait"]
LIMIT, MEAN, SD = 50.0, 50.0, 5.0
KINDS = list(itertools.product((3, 6, 12, 30), *[(False, True)] * 3))
WEIGHTS = np.array([2 / 3, -1 / 3])


@dataclass(frozen=True)
class Kind:
    """A kind of problem."""

    replications: int
    limit: bool
    paired: bool
    skewed: bool


def study_of(limit: bool) -> dss.Study:
    """Output is to be high and Wait low, on straight lines; Wait may have a hard limit."""
    criteria = [
        {"name": "Output", "swing": 100, "value": {"worst": -100, "best": 200}},
        {"name": "Wait", "swing": 50, "value": {"worst": 200, "best": -100}},
    ]
    table = {"columns": ["option", *METRICS], "rows": [[option, 0, 0] for option in OPTIONS]}
    limits = [{"metric": "Wait", "at_most": LIMIT}] * limit
    return from_document({"table": table, "criteria": criteria, "limits": limits})


STUDIES = {limit: study_of(limit) for limit in (False, True)}


def outcomes(kind: Kind, means: np.ndarray, count: int, generator: np.random.Generator) -> np.ndarray:
    """[option, replication, metric]. Skewed noise is exponential; paired options share half of its variance."""

    def drawn(options: int, share: float) -> np.ndarray:
        shape = (options, count, len(METRICS))
        return generator.gamma(share, size=shape) - share if kind.skewed else generator.normal(0, share**0.5, shape)

    noise = drawn(1, 0.5) + drawn(len(OPTIONS), 0.5) if kind.paired else drawn(len(OPTIONS), 1)
    return means[:, None] + SD * noise


def decided(kind: Kind, table: np.ndarray) -> dss.Decision:
    """The decision on [option, replication, metric] outcomes."""
    numbers = np.arange(1, table.shape[1] + 1)
    runs = {
        (o, None): Runs(numbers, dict(zip(METRICS, own.T, strict=True))) for o, own in zip(OPTIONS, table, strict=True)
    }
    return dss.decide(STUDIES[kind.limit], Results(runs, {name: Metric(name) for name in METRICS}, paired=kind.paired))


def close_means(kind: Kind, generator: np.random.Generator) -> np.ndarray:
    """[option, metric]: true means with a spread of two standard errors."""
    return MEAN + 2 * SD / kind.replications**0.5 * generator.normal(size=(len(OPTIONS), len(METRICS)))


def claims(kind: Kind, problems: int, seed: int = 0) -> tuple[int, int]:
    """How many problems got a leader at 95% or more, and how many of those leaders were not the best."""
    generator, made, wrong = np.random.default_rng([seed, *vars(kind).values()]), 0, 0
    for _ in range(problems):
        means = close_means(kind, generator)
        decision = decided(kind, outcomes(kind, means, kind.replications, generator))
        leader = decision.ranking.order[0]
        if decision.noise.chance[leader] >= 0.95:
            scores = np.where(kind.limit & (means[:, 1] > LIMIT), -np.inf, means @ WEIGHTS)
            made, wrong = made + 1, wrong + (scores[leader] < scores.max() or scores[leader] == -np.inf)
    return made, int(wrong)


def lognormal_claims(replications: int, problems: int, seed: int = 0) -> tuple[int, int]:
    """The same where the limit alone decides, on a lognormal metric whose spread is larger than its mean."""
    generator, made, wrong = np.random.default_rng([seed, 3, replications]), 0, 0
    for _ in range(problems):
        waits = LIMIT * np.exp(2 / replications**0.5 * generator.normal(size=len(OPTIONS)))
        outputs = np.repeat([[190.0], [100], [10], [-80]], replications, axis=1)
        table = np.dstack([outputs, waits[:, None] * generator.lognormal(-0.5, 1, outputs.shape)])
        decision = decided(Kind(replications, limit=True, paired=False, skewed=True), table)
        if decision.noise.chance[leader := decision.ranking.order[0]] >= 0.95:
            made, wrong = made + 1, wrong + (waits[leader] > LIMIT or (waits[:leader] <= LIMIT).any())
    return made, int(wrong)


def firm(kind: Kind, problems: int, seed: int = 0) -> int:
    """How many clear cases came out firm for A, which is ten standard errors ahead and inside the limit."""
    generator = np.random.default_rng([seed, 1, *vars(kind).values()])
    means = np.full((len(OPTIONS), len(METRICS)), MEAN)
    means[0] += 10 * SD / kind.replications**0.5 * np.array([1, -1])
    found = (decided(kind, outcomes(kind, means, kind.replications, generator)).advice for _ in range(problems))
    return sum((advice.option, advice.verdict) == ("A", "firm") for advice in found)


def sufficed(kind: Kind, problems: int, seed: int = 0) -> tuple[int, int]:
    """How often a number of replications was named, and how often running that many settled it."""
    generator, named, enough = np.random.default_rng([seed, 2, *vars(kind).values()]), 0, 0
    for _ in range(problems):
        means = close_means(kind, generator)
        first = outcomes(kind, means, kind.replications, generator)
        if needed := decided(kind, first).noise.needed:
            more = outcomes(kind, means, needed - kind.replications, generator)
            chance = decided(kind, np.concatenate([first, more], axis=1)).noise.chance
            named, enough = named + 1, enough + (max(chance.max(), 1 - chance.sum()) >= 0.95)
    return named, int(enough)


def main() -> None:
    """Print the table in docs/reference/methods.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=90, help="Close problems of each of the 32 kinds.")
    problems = parser.parse_args().problems
    kinds = [Kind(*fields) for fields in KINDS]
    few = max(1, problems // 15)
    found = {kind: (*claims(kind, problems), firm(kind, few), *sufficed(kind, few)) for kind in kinds}
    groups = {f"{n} replications": ("replications", n) for n in (3, 6, 12, 30)}
    groups |= {"No limit": ("limit", False), "A hard limit": ("limit", True), "Independent": ("paired", False)}
    groups |= {"Paired": ("paired", True), "Normal": ("skewed", False), "Skewed": ("skewed", True), "All": None}
    print(
        "| Problems | Claims at 95% | Wrong | Clear cases firm | Named replications sufficed |\n|---|--:|--:|--:|--:|"
    )
    for name, rule in groups.items():
        rows = [row for kind, row in found.items() if rule is None or getattr(kind, rule[0]) == rule[1]]
        made, wrong, clear, named, enough = np.sum(rows, axis=0)
        shares = f"{wrong / made:.1%} | {clear / (few * len(rows)):.0%} | {enough / named:.0%}"
        print(f"| {name} | {made:,} of {problems * len(rows):,} | {shares} |")
    made, wrong = np.sum([lognormal_claims(count, 2 * problems) for count in (3, 6, 12, 30)], axis=0)
    print(f"| Apart: a lognormal limit decides | {made:,} of {8 * problems:,} | {wrong / made:.1%} | | |")
    print("Targets: wrong at most 5%; clear cases firm; the named number suffices at least 80% of the time.")


if __name__ == "__main__":
    main()
