"""`dss examples`, `dss new` and `dss check`."""

from pathlib import Path
from typing import Annotated

import typer

from dss.cli import common
from dss.common.errors import InputError, KeyPath, suggestion
from dss.common.formatting import counted


def examples(json: common.JsonFlag = False) -> None:
    """List the bundled studies."""
    from dss.study import bundled

    if json:
        common.print_json([vars(example) for example in bundled.examples()])
    else:
        common.print_table(["Name", "Title", "Question"], [(e.name, e.title, e.question) for e in bundled.examples()])


def new(
    name: Annotated[str, typer.Argument(help="A bundled study; `dss examples` lists them.")],
    file: Annotated[Path, typer.Argument(help="The study file to create.")],
) -> None:
    """Copy a bundled study, to edit."""
    from dss.common.files import write_file
    from dss.study.bundled import bundled_paths
    from dss.study.yaml_reader import read_yaml

    paths = bundled_paths()
    if name not in paths:
        raise InputError(f"there is no bundled study '{name}'. {suggestion(name, paths)}")
    copies = {file: paths[name].read_bytes()}
    if table := read_yaml(copies[file].decode(), name).data.get("table"):
        copies[file.parent / table] = (paths[name].parent / table).read_bytes()
    for path, content in copies.items():
        if path.exists() and (path == file or path.read_bytes() != content):
            raise InputError("it exists already, and is left as it is. Choose another name or folder.", str(path))
    for path, content in copies.items():
        write_file(path, content)
    common.warn(f"Wrote {' and '.join(map(str, copies))}. Run it with: dss run {file}")


def check(study: common.StudyArgument, plugins: common.Plugins = None) -> None:
    """Validate a study without running it."""
    from dss.decision.scoring import require_criteria
    from dss.study.alternatives import alternatives
    from dss.study.checks import check_runnable, warnings
    from dss.study.loading import load
    from dss.study.plan import Plan

    loaded = load(study)
    try:
        require_criteria(loaded)
        if loaded.model:
            check_runnable(loaded, every := alternatives(loaded))
            Plan.of(loaded, every).check_samples()
    except InputError as error:
        raise InputError(error.message, error.where or _place(study, error.path), error.path) from None
    common.warn(*warnings(loaded))
    sizes = [counted(len(loaded.options), "option"), counted(len(loaded.criteria), "criterion", "criteria")]
    if loaded.uncertainties:
        sizes.insert(1, counted(len(loaded.uncertainties), "uncertainty", "uncertainties"))
    if loaded.futures:
        sizes.insert(1, counted(len(loaded.futures), "future"))
    print(f"{study} is valid: {', '.join(sizes)}.")


def _place(study: str, path: KeyPath) -> str:
    """The study's name, with the line of the key at `path` if it is a YAML file."""
    from dss.study.loading import study_path
    from dss.study.yaml_reader import read_yaml
    from dss.tables.text.decoding import decode_text

    try:
        return read_yaml(decode_text(study_path(study).read_bytes(), study), study).place(path) if path else study
    except InputError:
        return study
