"""Studies of a Petri net: starting one from a file, and writing a net into one."""

from collections.abc import Mapping
from typing import Any, cast

from dss.common.errors import InputError, suggestion
from dss.sampling import quantity
from dss.sampling.notation import arena_text
from dss.study.alternatives import model_of, resolve
from dss.study.model_files import study_of
from dss.study.schema import Study
from dss.study.yaml_reader import read_yaml
from dss.study.yaml_writer import to_text
from dss.systems.petri_net.formats import model_file
from dss.systems.petri_net.pnml_reader import Imported
from dss.systems.petri_net.schema import SIDES, Net, read_fields

MODEL = "petri_net"
_TIMES = ("delay", "arrivals", "between", "downtime")


def net_of(study: Study, option: str | None = None) -> Net:
    """The study's own net, or an option's. No future is applied."""
    if study.model != MODEL:
        raise InputError(f"this study has no Petri net. Give a study with model: {MODEL}, or a PNML file.")
    options = {each.name: each.parameters for each in study.options}
    if option is not None and option not in options:
        raise InputError(f"there is no option '{option}'. {suggestion(option, options)}")
    layers = [study.parameters, options.get(option or "", {})]
    return cast(Net, resolve(model_of(study), [((), layer) for layer in layers]).parameters)


def net_study(imported: Imported) -> Study:
    """A study that runs as it stands, for its owner to add options and criteria to."""
    return study_of(MODEL, model_file(imported))


def with_net(study: Study, fields: Mapping[str, Any]) -> Study:
    """Replace the study's net by `fields`."""
    return study.changed(parameters=read_fields(fields).written())


def net_yaml(study: Study) -> str:
    """The study's net as short YAML, for editing."""
    return to_text(_compact(net_of(study).written()))


def with_yaml(study: Study, text: str) -> Study:
    """Replace the net by one that was typed as `net_yaml` writes it."""
    document = read_yaml(text, "the net")
    if not isinstance(document.data, Mapping) or not {"places", "transitions"} & document.data.keys():
        raise InputError("a net needs the keys 'places' and 'transitions', at the start of a line. Add them.")
    try:
        return with_net(study, document.data)
    except InputError as error:
        raise InputError(error.message, document.place(error.path)) from None


def _compact(value: Any, path: tuple[str, ...] = ()) -> Any:
    """Times as EXPO(2), and plain arcs as [P0, P3]. The study keeps mappings, which dotted keys can reach inside."""
    if not isinstance(value, Mapping):
        return value
    if len(path) > 2 and path[-1] in _TIMES:
        return arena_text(quantity(value))
    if len(path) == 3 and path[-1] in SIDES and all(weight == 1 for weight in value.values()):
        return list(value)
    return {key: _compact(item, (*path, key)) for key, item in value.items()}
