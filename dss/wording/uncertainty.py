"""What the sampled futures say, in sentences and in tables of words."""

from dss.common.formatting import amount, counted, gap, number, percent, quoted
from dss.decision.uncertainty.analysis import FEWEST_SAMPLES, WORTH_FINDING_OUT, UncertaintyAnalysis
from dss.decision.uncertainty.conditions import Clause, Condition
from dss.study.uncertainties import level_text

Table = tuple[list[str], list[list[str]]]
"""Headings and rows."""

_OFTEN = 0.1
_MOST_NAMED = 2


def sentences(analysis: UncertaintyAnalysis) -> list[str]:
    """All the findings: who leads how often, broken limits, what to find out, and under which conditions."""
    found = [leads_sentence(analysis), breaks_sentence(analysis), information_sentence(analysis)]
    return [sentence for sentence in [*found, *condition_sentences(analysis)] if sentence]


def leads_sentence(analysis: UncertaintyAnalysis) -> str:
    """In how many of the sampled futures the leader, and its closest rivals, turn out best."""
    ranking, futures = analysis.ranking, counted(analysis.samples, "sampled future")
    leader, outlooks = ranking.leader, analysis.options
    if leader in ranking.ruled_out:
        return f"No option meets the hard limits on average over the {futures}."
    if ranking.runner_up is None:
        only = f"{quoted(leader)} is the only option{' that meets the hard limits' * bool(ranking.ruled_out)}"
        return f"{only}. It scores {outlooks[leader].low:.0f} to {outlooks[leader].high:.0f} in 90% of the {futures}."
    if outlooks[leader].leads == 1:
        return f"{quoted(leader)} turns out best in every one of the {futures}."
    rivals = sorted((name for name in outlooks if name != leader), key=lambda name: -outlooks[name].leads)
    own = f"{quoted(leader)} turns out best in {share(outlooks[leader].leads)} of the {futures}"
    if (most := outlooks[rivals[0]].leads) > outlooks[leader].leads + _OFTEN / 2:
        return f"{own}. {quoted(rivals[0])} is best in {share(most)}, but falls further behind when it is not."
    named = [name for place, name in enumerate(rivals[:_MOST_NAMED]) if not place or outlooks[name].leads >= _OFTEN]
    *others, last = (f"{quoted(name)} in {share(outlooks[name].leads)}" for name in named)
    return f"{', '.join([own, *others])}, and {last}."


def breaks_sentence(analysis: UncertaintyAnalysis) -> str:
    """How often the leader breaks a hard limit that it meets on average; empty if it never does."""
    leader = analysis.ranking.leader
    if leader in analysis.ranking.ruled_out or not (breaks := analysis.options[leader].breaks):
        return ""
    return f"{quoted(leader)} meets the hard limits on average, but breaks one in {share(breaks)} of the futures."


def information_sentence(analysis: UncertaintyAnalysis) -> str:
    """What to find out before choosing, and what that is worth."""
    found, key = analysis.information, analysis.most_valuable
    if analysis.ranking.runner_up is None or analysis.ranking.leader in analysis.ranking.ruled_out:
        return ""
    if analysis.samples < FEWEST_SAMPLES:
        return f"It takes at least {FEWEST_SAMPLES} samples to tell what is worth finding out. Run more."
    if found.at_most < WORTH_FINDING_OUT:
        return "Knowing the uncertain parameters before choosing would gain next to nothing."
    if found.all < WORTH_FINDING_OUT:
        more = "samples" if analysis.ranking.half_scores is not None else "replications of each sample"
        return f"These runs show no gain from knowing the uncertain parameters before choosing. More {more} might."
    together = f"Knowing every uncertain parameter is worth {_worth(analysis, found.all)}"
    if key is None:
        return f"{together}, but no single one is worth finding out alone."
    first = f"Find out “{analysis.labels[key]}” first: knowing it before choosing is worth "
    rest = f" {together}." if found.all - found.parameters[key] >= WORTH_FINDING_OUT else ""
    return f"{first}{_worth(analysis, found.parameters[key])}.{rest}"


def condition_sentences(analysis: UncertaintyAnalysis) -> list[str]:
    """A sentence for each option whose leads follow a pattern."""
    return [
        f"{quoted(each.option)} {_verb(each.precision)} when {rule(each)}: "
        f"it is best in {share(each.precision)} of the {each.samples:,} such futures, "
        f"and {share(each.coverage)} of its leads are there."
        for each in analysis.conditions
    ]


def rule(condition: Condition) -> str:
    """A condition's clauses, such as “Queue level” is under 1.4."""
    return " and ".join(f"“{clause.input.label}” is {_range(clause)}" for clause in condition.when)


def outlook_table(analysis: UncertaintyAnalysis) -> Table:
    """Each option over the sampled futures, best first."""
    limits = bool(analysis.ranking.study.limits)
    headings = ["Option", "Expected score", "Score in 90% of futures", "Futures in which it is best", "Mean regret"]
    rows = []
    for option, each in analysis.options.items():
        leads = "ruled out" if option in analysis.ranking.ruled_out else share(each.leads)
        score = f"{each.score:.{analysis.ranking.decimals()}f}"
        row = [option, score, f"{each.low:.0f} to {each.high:.0f}", leads, gap(each.regret)]
        rows.append(row + [share(each.breaks)] * limits)
    return headings + ["Futures in which it breaks a limit"] * limits, rows


def information_table(analysis: UncertaintyAnalysis) -> Table:
    """What it is worth to know each parameter, and all of them."""
    found, labels, price = analysis.information, analysis.labels, analysis.price
    worths = [(labels[key], points) for key, points in found.parameters.items() if key in labels]
    rows = [
        [name, gap(points) if points else "none found"] + [analysis.money(points) if points else ""] * bool(price)
        for name, points in [*worths, ("All of them", found.all)]
    ]
    return ["If this were known first", "Gain in expected score", *([f"Worth in {price[0]}"] if price else [])], rows


def conditions_table(analysis: UncertaintyAnalysis) -> Table:
    """Each rule, with its precision and coverage."""
    rows = [[each.option, rule(each), share(each.precision), share(each.coverage)] for each in analysis.conditions]
    return ["Option", "Leads when", "Best in such futures", "Share of its leads"], rows


def share(part: float) -> str:
    """A percentage that is 0% or 100% only if the share is exactly that."""
    return "under 1%" if 0 < part < 0.005 else "over 99%" if 0.995 <= part < 1 else percent(part)


def _verb(precision: float) -> str:
    return "leads" if precision >= 0.75 else "tends to lead" if precision >= 0.5 else "is likeliest to lead"


def _worth(analysis: UncertaintyAnalysis, points: float) -> str:
    money = f", or about {analysis.money(points)} in “{analysis.price[0]}”" if analysis.price else ""
    return f"{gap(points)} points{money}"


def _range(clause: Clause) -> str:
    unit, whole = clause.input.unit, clause.input.whole
    if clause.positions:
        return " or ".join(level_text(level, unit) for level in clause.levels)
    low, high = clause.span
    if low == high:
        return amount(low, unit, 6)
    if clause.high is None:
        return f"{'at least' if whole else 'over'} {amount(low, unit, 6)}"
    if clause.low is None:
        return f"{'at most' if whole else 'under'} {amount(high, unit, 6)}"
    return f"from {number(low, 6)} to {amount(high, unit, 6)}"
