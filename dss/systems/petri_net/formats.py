"""The files that a Petri net is read from and written to."""

from dss.models.contract import FileFormat, ModelFile
from dss.systems.petri_net.pnml_reader import Imported, read_net
from dss.systems.petri_net.pnml_writer import write_pnml
from dss.systems.petri_net.siman import write_siman


def model_file(imported: Imported) -> ModelFile:
    """An imported net as the start of a study."""
    metric = "throughput" if imported.net.typed else "firings"
    return ModelFile(imported.title, imported.net.written(), imported.notes, [metric])


def _read(data: bytes, name: str) -> ModelFile:
    return model_file(read_net(data, name))


FORMATS = (
    FileFormat("PNML", (".pnml", ".xml", ".tapn"), _read, lambda net, title: {".pnml": write_pnml(net, title)}),
    FileFormat("SIMAN", (".mod", ".exp"), write=write_siman),
)
