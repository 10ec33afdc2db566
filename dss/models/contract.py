"""What a model declares. Forms, checks, runs, search and screening are all derived from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

from dss.common.formatting import words
from dss.models.parameters import Parameters
from dss.models.replay import Replay
from dss.models.trace import Trace
from dss.sampling import Streams

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

P = TypeVar("P", bound=Parameters)


@dataclass(frozen=True)
class Metric:
    """One number that a replication returns. `better` is only a starting point for a new criterion."""

    name: str
    label: str = ""
    unit: str = ""
    help: str = ""
    better: Literal["lower", "higher"] = "lower"

    def __post_init__(self) -> None:
        if not self.label:
            object.__setattr__(self, "label", words(self.name))


@dataclass(frozen=True)
class Picture:
    """A figure that a model draws, with a sentence on what to see in it."""

    title: str
    figure: "Figure"
    caption: str = ""


@dataclass(frozen=True)
class Editor:
    """A model's own page in the dashboard, which `Model.edit` draws."""

    title: str
    address: str = "model"
    """The last part of the page's URL."""
    icon: str = "edit"
    """The name of a Material Symbol."""
    downloads: bool = True
    """Whether the page ends with a button for each file that the model writes."""


@dataclass(frozen=True)
class ModelFile:
    """A system as it was read from another tool's file."""

    title: str
    parameters: Mapping[str, Any]
    """As a study file would write them."""
    notes: Sequence[str] = ()
    """Sentences on what was assumed or left out."""
    criteria: Sequence[str] = ()
    """The metrics that the new study starts with as criteria."""


@dataclass(frozen=True)
class FileFormat:
    """A kind of file that a model reads, writes, or both. Either function raises `InputError` to refuse."""

    name: str
    suffixes: tuple[str, ...]
    """In lower case, with the dot."""
    read: Callable[[bytes, str], ModelFile] | None = None
    """Takes a file's content and its name."""
    write: Callable[[Any, str], Mapping[str, bytes]] | None = None
    """Takes the parameters and the study's title, and returns the content of each file by its suffix."""


Save = Callable[[Mapping[str, Any]], None]


class Model(ABC, Generic[P]):
    """A system that can be simulated. A subclass sets `name`, `parameters` and `metrics`, and writes `replicate`."""

    name: ClassVar[str]
    title: ClassVar[str] = ""
    description: ClassVar[str] = ""
    version: ClassVar[int] = 1
    """Raise it when the same parameters and seed would give other numbers: saved results are then marked stale."""
    engines: ClassVar[tuple[str, ...]] = ("simpy",)
    """Ways of computing the same numbers; the first is the default."""
    time_unit: ClassVar[str] = ""
    """The unit of the times in the trace's events."""
    editor: ClassVar[Editor | None] = None
    """Set it, and write `edit`, to give the model a page of its own."""
    parameters: type[P]
    metrics: Sequence[Metric] = ()

    def __init__(self, engine: str | None = None) -> None:
        self.engine = engine if engine in self.engines else self.engines[0]

    @abstractmethod
    def replicate(self, parameters: P, streams: Streams, trace: Trace) -> Mapping[str, float]:
        """Run one replication and return every metric. All randomness comes from `streams`.

        `trace` is false unless someone asked to see this run. Raise `InputError` to stop a run that cannot go on.
        """

    def metrics_for(self, parameters: P) -> Sequence[Metric]:
        """The metrics, for a model in which they depend on the parameters."""
        return self.metrics

    def faults(self, parameters: P) -> Sequence[str]:
        """What must be mended before a run, in parameters that may meanwhile be saved and edited as they are."""
        return ()

    def warnings(self, parameters: P) -> Sequence[str]:
        """Sentences to show before running, about parameters that are valid but unwise."""
        return ()

    def is_random(self, parameters: P) -> bool:
        """Whether replications can differ. If they cannot, one is enough, and the advice asks for no more."""
        return True

    def censored_share(self, means: Mapping[str, float], used: Collection[str]) -> float:
        """The share of the work that the metrics `used` leave out, given the mean of every metric.

        A mean wait, for one, says nothing of those who were turned away or never finished.
        """
        return 0.0

    def prepare(self) -> None:
        """Load or compile what `replicate` needs. Called in each process before its first replication."""
        return

    def pictures(self, parameters: P, trace: Trace) -> Sequence[Picture]:
        """Figures of one traced run."""
        return ()

    def diagram(self, parameters: P) -> Picture | None:
        """A drawing of the system that needs no run."""
        return None

    def replay(self, parameters: P, trace: Trace) -> Replay | None:
        """One traced run as an animation. A model that overrides this gets the page Replay."""
        return None

    def file_formats(self) -> Sequence[FileFormat]:
        """Other tools' files from which a study of this model can start, or to which it can be exported."""
        return ()

    def edit(self, written: Mapping[str, Any], save: Save) -> None:
        """Draw the editor's page with Streamlit.

        `written` holds the parameters that the study sets. From a widget's callback, `save({KEY: value})` checks new
        values and saves them as a revision, or has the page say why it cannot.
        """
        return
