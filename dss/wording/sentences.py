"""Findings in words, the same on every page, in every report and on the command line. All are plain text."""

from collections import Counter

import numpy as np

from dss.common.formatting import counted, gap, listing, percent, quoted
from dss.decision.acceptability import Acceptability
from dss.decision.additive import TIE
from dss.decision.groups import Group
from dss.decision.ranking import Ranking
from dss.decision.switching import Switching
from dss.decision.trade_offs import Difference


def headline(ranking: Ranking) -> str:
    """Who leads, and by how much."""
    leader, score = ranking.leader, ranking.score(ranking.leader)
    tied = [ranking.options[index] for index in ranking.order if ranking.option_ranks[index] == 1]
    if leader in ranking.ruled_out:
        return f"Every option breaks a hard limit. Limits aside, {quoted(leader)} would lead with {score:.1f}."
    if len(tied) > 1:
        return f"{listing(map(quoted, tied))} tie for first with {score:.1f}."
    if ranking.runner_up is None:
        only = "within the hard limits" if ranking.ruled_out else "so far"
        return f"{quoted(leader)} is the only option {only}. It scores {score:.1f}."
    margin = score - ranking.score(ranking.runner_up)
    ahead = f"{gap(margin)} ahead of {quoted(ranking.runner_up)}"
    return f"{quoted(leader)} leads{on_average(ranking)} with {score:.1f}, {ahead}."


def remark(ranking: Ranking, option: str) -> str:
    """Why an option need not be considered, if that is so."""
    if option in ranking.ruled_out:
        first, *others = ranking.ruled_out[option]
        more = f"it breaks {len(others)} more limits" if len(others) > 1 else "".join(others)
        return f"Ruled out: {'; '.join(filter(None, [first, more]))}"
    return (
        f"Dominated by {listing(map(quoted, ranking.dominated_by[option]), 3)}"
        if option in ranking.dominated_by
        else ""
    )


def chance(share: float) -> str:
    """A share from sampling, which can never show that something is certain."""
    if 0.945 <= share < 0.95:  # What falls short of 95% never reads as 95%.
        return "94%"
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share)


def on_average(ranking: Ranking) -> str:
    """What follows "best" or "leads" with several futures, so that a chance is not read as a share of them."""
    return " on average" * (len(ranking.futures) > 1 or len(ranking.sample_numbers) > 0)


def overturn(switching: Switching) -> str:
    """What must happen to one weight for the leader to change."""
    if switching.nearest is None:
        return f"No weight on {switching.name} changes the leader."
    weight, rival = switching.nearest
    if switching.margin < 1e-9:
        return f"The smallest change in the weight of {switching.name} puts {quoted(rival)} ahead."
    decimals = next((d for d in range(1, 8) if percent(weight, d) != percent(switching.weight, d)), 1)
    move = f"{'rises' if weight > switching.weight else 'falls'} from {percent(switching.weight, decimals)}"
    return f"{quoted(rival)} takes the lead if the weight of {switching.name} {move} to {percent(weight, decimals)}."


def firmness(ranking: Ranking, switchings: list[Switching]) -> str:
    """The smallest change of one weight that unseats the leader."""
    if switchings[0].nearest is None:
        return f"No change to any one weight unseats {quoted(ranking.leader)}."
    return overturn(switchings[0])


def comparison(ranking: Ranking, option: str, other: str, found: list[Difference]) -> str:
    """Which of two options is ahead, and mainly why."""
    lead = ranking.score(option) - ranking.score(other)
    if not found or abs(lead) <= TIE:
        return (
            "Choose two different options."
            if option == other
            else f"{quoted(option)} and {quoted(other)} score the same."
        )
    ahead, behind, reason = (option, other, found[0]) if lead > 0 else (other, option, found[-1])
    return f"{quoted(ahead)} is {gap(lead)} ahead of {quoted(behind)}, most of all on {reason.criterion}."


def change_of_leader(before: Ranking, after: Ranking) -> str:
    """Whether an edit changed who leads."""
    if before.leader == after.leader:
        return f"{quoted(after.leader)} leads in both."
    return f"The lead passes from {quoted(before.leader)} to {quoted(after.leader)}."


def acceptance(ranking: Ranking, found: Acceptability) -> str:
    """How often the leader, and its main rival, come first under random weights."""
    first, leader = found.shares[:, 0], ranking.order[0]
    sentence = f"{quoted(ranking.leader)} comes first with {percent(first[leader])} of the weights tried"
    rival = max(ranking.order[1:], key=first.__getitem__, default=None)
    if rival is None or not first[rival]:
        return f"{sentence}."
    return f"{sentence}, and {quoted(ranking.options[rival])} with {percent(first[rival])}."


def across_futures(ranking: Ranking) -> str:
    """Whether the leader is also the cautious choice."""
    leader, regret = ranking.order[0], ranking.regrets.max(axis=1)
    if regret[leader] < 1e-9:
        return f"{quoted(ranking.leader)} is best in every future."
    safest = int(np.argmax(ranking.worst_scores + ranking.limit_penalty))
    calmest = int(np.argmin(regret - ranking.limit_penalty))
    worst, least = (
        f"the best worst case ({ranking.worst_scores[safest]:.1f})",
        f"the least regret ({gap(regret[calmest])})",
    )
    if safest == calmest:
        who = "It also" if safest == leader else quoted(ranking.options[safest])
        return f"{quoted(ranking.leader)} is best on average. {who} has {worst} and {least}."
    cautious = f"{quoted(ranking.options[safest])} has {worst}, and {quoted(ranking.options[calmest])} {least}"
    return f"{quoted(ranking.leader)} is best on average. {cautious}."


def agreement(group: Group) -> str:
    """Whether the stakeholders' differences change the winner."""
    leader, dissenters, everyone = group.agreed.leader, group.dissenters, len(group.rankings)
    if not dissenters:
        return f"Every stakeholder's own swings put {quoted(leader)} first."
    camps = [
        f"{listing((name for name, own in dissenters.items() if own == option), 3)} would choose {quoted(option)}"
        for option, _ in Counter(dissenters.values()).most_common(3)
    ]
    agreeing = everyone - len(dissenters)
    who = f"{agreeing or 'Not one'} of the {counted(everyone, 'stakeholder')} prefer{'s' * (agreeing < 2)}"
    return f"{who} {quoted(leader)}. {'; '.join(camps)}."
