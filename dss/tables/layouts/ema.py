"""EMA Workbench's experiments and outcomes: uncertainties, levers, `scenario`, `policy`, `model`, then outcomes."""

from dss.tables.choices import Choices
from dss.tables.grouping import determines
from dss.tables.roles import Roles, Shaped, holds_whole_numbers, replication_column
from dss.tables.sources import Source


def read(source: Source, choices: Choices) -> Shaped | None:
    """The policy is the option, and the scenario numbers the sampled futures."""
    table = source.table
    scenario, policy, model = map(table.find, ("scenario", "policy", "model"))
    if not (scenario and policy) or table.find("option"):
        return None
    nested = determines(table.codes(scenario), table.codes(policy))
    if not model and (nested or not holds_whole_numbers(table, scenario)):
        return None
    roles = Roles(option=[policy], replication=replication_column(table, list(table.columns)))
    if holds_whole_numbers(table, scenario):
        roles.sample = scenario
    else:
        roles.future = scenario
    if model and table.count(model) > 1 and not roles.future:
        roles.future = model
        table.notes.append("Each model was taken as a future.")
    elif model:
        roles.ignored.append(model)
    inputs = table.columns[: min(table.columns.index(column) for column in (scenario, policy, model) if column)]
    for column in roles.others(table):
        if column in inputs and determines(table.codes(policy), table.codes(column)):
            roles.settings.append(column)
        elif column in inputs and determines(table.codes(scenario), table.codes(column)):
            (roles.uncertainties if roles.sample else roles.ignored).append(column)
    return Shaped(table, roles)
