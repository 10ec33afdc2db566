"""`dss federate`."""

from enum import StrEnum
from typing import Annotated

import typer

from dss.cli import common
from dss.common import limits
from dss.common.errors import InputError, located

_BROKER_SECONDS = 3


class Role(StrEnum):
    """The processes of a federation."""

    BROKER = "broker"
    MILL = "mill"
    SHOP = "shop"


def federate(
    role: Annotated[Role, typer.Argument(metavar="ROLE", help="broker, mill or shop. Start the broker first.")],
    name: Annotated[str, typer.Argument(metavar="[STUDY]", help="A study of the rolling mill.")] = "rolling-mill",
    port: Annotated[
        int, typer.Option("--port", min=1024, max=65_532, help="The first of the federation's four loopback ports.")
    ] = 23_404,
    option: Annotated[str | None, typer.Option("--option", help="Default: the first.")] = None,
    future: Annotated[str | None, typer.Option("--future", help="Default: the first.")] = None,
    replication: Annotated[
        int, typer.Option("--replication", min=1, max=limits.REPLICATIONS, help="The one to run.")
    ] = 1,
    seed: common.Seed = None,
    sets: common.Sets = None,
    json: common.JsonFlag = False,
) -> None:
    """Start the broker, the mill or the roll shop of one HELICS federation, and print what that side measures."""
    from dss.systems.rolling_mill import launcher

    launcher.require_helics()
    if role is Role.BROKER:
        common.warn(f"Starting the broker at {launcher.HOST}:{port}. It ends when the mill and the shop have.")
        launcher.run_roles([role], port, {}, 0)
        return

    from dss.cli.running import open_study
    from dss.common.formatting import amount
    from dss.experiments.outputs import pick_alternative
    from dss.simulation.runner import streams_of
    from dss.study.samples import at_sample
    from dss.systems.rolling_mill.model import RollingMill

    study = open_study(name, seed=seed, sets=sets)
    with located(name):
        if study.model != RollingMill.name:
            raise InputError(f"only the model {RollingMill.name} runs as a federation. Name a study of it.")
        alternative = at_sample(study, pick_alternative(study, option, future))
    common.warn(f"Starting the {role}. The run begins once both the mill and the shop have joined.")
    job = launcher.job(alternative.parameters, streams_of(study, alternative, replication))
    levels = launcher.run_roles([role], port, job, _BROKER_SECONDS)
    if json:
        names = {"role": role, "option": alternative.option, "future": alternative.future}
        common.print_json(names | {"replication": replication, "metrics": levels})
    else:
        rows = [(m.label, amount(levels[m.name], m.unit, 4)) for m in RollingMill.metrics if m.name in levels]
        common.print_table(["Metric", "Level"], rows, right=[1])
