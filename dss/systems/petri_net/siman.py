"""A typed net as the two files of a SIMAN program: MOD for the logic and EXP for the experiment."""

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.sampling.notation import literal
from dss.systems.petri_net.rules import leading_inputs, require_valid
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.siman_model import Declared, Logic, watched_places
from dss.systems.petri_net.siman_text import NOT_RUN, ascii_words, comment, sample, statement

SOURCE_REPLICATIONS = 10


def write_siman(net: Net, title: str, replications: int = SOURCE_REPLICATIONS) -> dict[str, bytes]:
    """The content of each file, by its suffix."""
    _require_translatable(net)
    logic, title = Logic(net), ascii_words(title)
    head = [comment(f"{title}: written by Weighpoint."), comment(NOT_RUN)]
    files = {".mod": logic.lines, ".exp": _experiment(net, logic.declared, title, replications)}
    return {suffix: "\n".join([*head, *lines, ""]).replace("\n", "\r\n").encode() for suffix, lines in files.items()}


def _require_translatable(net: Net) -> None:
    if not net.typed:
        raise InputError("SIMAN export needs a typed net. Give every place a type (A, B, C or D), or export PNML.")
    require_valid(net, "exported to SIMAN")
    if jobless := [name for name in net.transitions if not leading_inputs(net, name)]:
        message = f"SIMAN export does not support a transition that no job fires: {listing(jobless)}."
        raise InputError(f"{message} Give it an A or D place as an input.")
    if watched_places(net) and len({transition.priority for transition in net.transitions.values()}) > 1:
        message = "SIMAN export does not support priorities together with control places, inhibitors or capacities."
        raise InputError(f"{message} Give every transition the same priority.")


def _experiment(net: Net, declared: Declared, title: str, replications: int) -> list[str]:
    failures: list[str] = []
    resources = []
    for name, resource in declared.resources.items():
        place, link = net.places[name], ""
        if failure := place.failures:
            link = f"FAILURE(Failure {len(failures)},Ignore)"
            times = f"{sample(failure.between)},{sample(failure.downtime)}"
            failures.append(f"Failure {len(failures)},{failure.by.title()}({times})")
        costs = "COST(0.0,0.0,0.0),CATEGORY(Resources)"
        resources.append(f"{resource},Capacity({place.tokens}),,,{costs},{link},AUTOSTATS(Yes,,)")
    unit = net.time_unit.title()
    horizon, warm_up = (f"{unit}ToBaseTime({literal(time)})" if time else "" for time in (net.horizon, net.warm_up))
    counters = [f'{counter},CLEAR(Statistics),CATEGORY("Exclude")' for counter in declared.counters]
    elements = {
        "PROJECT,": [f'"{title}","Weighpoint",,,No,Yes,Yes,Yes,No,No,No,No,No'],
        "FAILURES:": failures,
        "RESOURCES:": resources,
        "REPLICATE,": [f"{replications},,{horizon},Yes,Yes,{warm_up},,,24,{unit},No,No,,,Yes"],
        "VARIABLES:": counters + [f"{name},CLEAR(System),{tokens}" for name, tokens in declared.markings.items()],
        "ENTITIES:": [f"{entity},,0.0,0.0,0.0,0.0,0.0,0.0,AUTOSTATS(Yes,,)" for entity in declared.entities.values()],
        "QUEUES:": [f"{queue},FIFO,,AUTOSTATS(Yes,,)" for queue in declared.queues],
        "DSTATS:": declared.counters,
    }
    return [f"\n{statement(None, keyword, segments)}" for keyword, segments in elements.items() if segments]
