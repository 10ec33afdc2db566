"""Starting a study from another tool's model file, in any format that a model declares."""

from collections.abc import Iterator

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.contract import FileFormat, ModelFile
from dss.models.registry import find_model, model_names
from dss.study.alternatives import metrics_of
from dss.study.schema import Study


def model_suffixes() -> tuple[str, ...]:
    """The suffixes of all models' file formats. Those that are only written are included, to be refused by name."""
    return tuple(dict.fromkeys(suffix for _, format_ in _formats() for suffix in format_.suffixes))


def read_model_file(data: bytes, name: str) -> Study:
    """A study of the system in a file, by the first model that reads files with its suffix."""
    matching = [(model, format_) for model, format_ in _formats() if name.lower().endswith(format_.suffixes)]
    for model, format_ in matching:
        if format_.read:
            return study_of(model, format_.read(data, name))
    if matching:
        raise InputError(
            f"it is a {matching[0][1].name} file. Weighpoint writes that format but does not read it.", name
        )
    raise InputError(f"no model reads this kind of file. They read {', '.join(model_suffixes())}.", name)


def study_of(model: str, file: ModelFile) -> Study:
    """A study that runs as it stands, for its owner to add options and criteria to."""
    fields = {"title": file.title, "description": " ".join(file.notes), "model": model, "parameters": file.parameters}
    metrics = metrics_of(validate(Study, fields))
    criteria = [
        {"name": metrics[key].label, "metric": key, "value": {"better": metrics[key].better}, "swing": 100}
        for key in file.criteria
    ]
    return validate(Study, fields | {"criteria": criteria})


def _formats() -> Iterator[tuple[str, FileFormat]]:
    for name in model_names():
        try:
            yield from ((name, format_) for format_ in find_model(name).file_formats())
        except InputError:  # A model that cannot be loaded must not keep other files out.
            continue
