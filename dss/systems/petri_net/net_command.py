"""`dss net`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.cli import common
from dss.common import limits
from dss.common.errors import InputError, located

if TYPE_CHECKING:
    from dss.systems.petri_net.analysis import Analysis
    from dss.systems.petri_net.pnml_reader import Imported

_MOST_INVARIANTS = 20


def net(
    file: Annotated[str, typer.Argument(metavar="FILE", help="PNML, PIPE's XML, or a study of a Petri net.")],
    option: Annotated[str | None, typer.Option("--option", help="Of a study: this option's net.")] = None,
    limit: Annotated[
        int, typer.Option("--limit", min=1, max=limits.NET_STATES, help="Stop counting at this many states.")
    ] = limits.NET_STATES,
    siman: Annotated[
        Path | None, typer.Option("--siman", metavar="DIR", help="Write SIMAN MOD and EXP files, not run in Arena.")
    ] = None,
    pnml: Annotated[Path | None, typer.Option("--pnml", metavar="FILE", help="Write the net as PNML.")] = None,
    study: Annotated[
        Path | None, typer.Option("--study", metavar="FILE", help="Write a new study that simulates the net.")
    ] = None,
    json: common.JsonFlag = False,
) -> None:
    """Validate, analyse and export a Petri net. States are counted with timing ignored."""
    from dss.systems.petri_net.analysis import analyse

    with located(file):
        opened = _open(file, option)
        common.warn(*opened.notes)
        _export(opened, Path(file), siman, pnml, study)
    found = analyse(opened.net, limit)
    if not json:
        _print(opened, found)
        return
    common.warn(*map(str, found.violations), *([found.headline()] if found.states is None else []))
    common.print_json(found.written())


def _open(file: str, option: str | None) -> "Imported":
    from dss.common.files import read_file
    from dss.study.loading import load, study_path
    from dss.systems.petri_net.pnml_reader import Imported, read_net
    from dss.systems.petri_net.pnml_xml import looks_like_xml
    from dss.systems.petri_net.siman_text import refuse_siman
    from dss.systems.petri_net.studies import net_of

    path = study_path(file)
    data = read_file(path, limits.NET_BYTES)
    refuse_siman(data)
    if path.suffix.lower() in (".xml", ".pnml", ".tapn") or looks_like_xml(data):
        if option is not None:
            raise InputError("--option applies to a study, and this is a net on its own. Leave it out.")
        return read_net(data, file)
    loaded = load(file)
    return Imported(net_of(loaded, option), loaded.title)


def _export(opened: "Imported", source: Path, siman: Path | None, pnml: Path | None, study: Path | None) -> None:
    """Every file is made before any is written, so a refusal leaves nothing half done."""
    from dss.common.files import write_file
    from dss.study.yaml_writer import to_yaml
    from dss.systems.petri_net.pnml_writer import write_pnml
    from dss.systems.petri_net.siman import write_siman
    from dss.systems.petri_net.siman_text import NOT_RUN
    from dss.systems.petri_net.studies import net_study

    files: dict[Path, bytes] = {}
    if siman:
        files = {siman / (source.stem + end): text for end, text in write_siman(opened.net, opened.title).items()}
    if pnml:
        files[pnml] = write_pnml(opened.net, opened.title)
    if study:
        files[study] = to_yaml(net_study(opened)).encode()
    for path in files:
        if path.exists() and (path == study or path.resolve() == source.resolve()):
            raise InputError("it exists already, and is left as it is. Choose another name or folder.", str(path))
    for path, content in files.items():
        write_file(path, content)
        common.warn(f"Wrote {path}.")
    if siman:
        common.warn(NOT_RUN)


def _print(opened: "Imported", found: "Analysis") -> None:
    from dss.systems.petri_net.analysis import summary

    print(
        opened.title,
        summary(opened.net, found.violations),
        *(f"  {violation}" for violation in found.violations),
        sep="\n",
    )
    print("", found.headline(), *found.findings(), sep="\n")
    for heading, lines in found.invariants().items():
        print(f"\n{heading}", *(f"  {line}" for line in lines[:_MOST_INVARIANTS]), sep="\n")
        if len(lines) > _MOST_INVARIANTS:
            print(f"  and {len(lines) - _MOST_INVARIANTS:,} more, which --json lists")
