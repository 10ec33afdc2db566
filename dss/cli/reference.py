"""`dss models` and `dss schema`: reference that is derived from the code, so it cannot go out of date."""

from typing import Annotated

import typer

from dss.cli import common


def models(
    name: Annotated[str | None, typer.Argument(help="Show this model's parameters and metrics.")] = None,
    plugins: common.Plugins = None,
) -> None:
    """List the models, or one model's parameters and metrics."""
    from dss.models.parameters import settings
    from dss.models.registry import find_model, model_names
    from dss.study.alternatives import resolve

    if name is None:
        common.print_table(["Name", "Title"], [(known, find_model(known).title) for known in model_names()])
        return
    model = find_model(name)
    fields = model.parameters.model_fields
    required = [name for name, field in fields.items() if field.is_required()]
    defaults = (
        model.parameters.model_construct(**dict.fromkeys(required)) if required else resolve(model, []).parameters
    )
    print(*filter(None, [model.title, model.description]), "", sep="\n")
    rows = [(s.key, s.shown, s.allowed, s.origin, s.help or s.label) for s in settings(defaults)]
    common.print_table(["Parameter", "Default", "Allowed", "Default is", "Meaning"], rows)
    print()
    if metrics := model.metrics if required else model.metrics_for(defaults):
        common.print_table(["Metric", "Unit", "Meaning"], [(m.name, m.unit, m.help or m.label) for m in metrics])
    else:
        print("Its metrics are known once a study gives it the parameters that have no default.")


def schema() -> None:
    """Print the study file's JSON Schema, for editors."""
    from dss.study.json_schema import json_schema

    common.print_json(json_schema())
