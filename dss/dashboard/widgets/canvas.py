"""The canvas on which a model is drawn. The browser reports each gesture, and the model says what it changes."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass
from typing import Annotated, Any

import streamlit as st
from pydantic import Field
from streamlit.delta_generator import DeltaGenerator

from dss.common.errors import InputError
from dss.common.validation import Schema
from dss.dashboard.shell.session import view
from dss.dashboard.widgets.component import Event, mount
from dss.models.diagram import Diagram, Link, Point, Shape
from dss.models.layout import bends, positions
from dss.study.edits import with_parameters
from dss.study.schema import Study

Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]


@dataclass(frozen=True)
class Kind:
    """A kind of node that can be added."""

    name: str
    shape: Shape
    colour: str = ""


@dataclass(frozen=True)
class Drawing:
    """What a model gives the canvas. It keeps positions in its parameter `layout`, and lays out what has none."""

    kinds: Sequence[Kind]
    diagram: Callable[[Study], Diagram]
    add: Callable[[Study, str], tuple[Study, str]]
    """Adds a node of a kind, and returns its name too."""
    connect: Callable[[Study, str, str], Study]
    disconnect: Callable[[Study, Link], Study]
    delete: Callable[[Study, Collection[str]], Study]


class _Nothing(Schema):
    pass


class _Selection(Schema):
    node: str | None = None
    link: tuple[str, str, str] | None = None


class _Addition(Schema):
    kind: str
    x: Coordinate
    y: Coordinate


class _Move(Schema):
    node: str
    x: Coordinate
    y: Coordinate


class _Connection(Schema):
    source: str
    target: str


def editor(drawing: Drawing, key: str) -> tuple[str | Link | None, DeltaGenerator]:
    """Draw the open study's model for editing. Returns the selected link or node's name, and a panel for its form."""
    canvas = _Canvas(drawing, key)
    selection, selected = canvas.selection, canvas.find(canvas.selection)
    data = {
        "diagram": view().remember((key, "data"), lambda: diagram_data(canvas.diagram)),
        "kinds": [asdict(kind) for kind in drawing.kinds],
        "selected": selection.model_dump() if selected else {},
        "undoable": view().revision.undoes_to is not None,
        "study": view().revision.study,
    }
    events: dict[str, Event[Any]] = {
        "select": Event(_Selection, canvas.select),
        "add": Event(_Addition, canvas.add),
        "move": Event(_Move, canvas.move),
        "connect": Event(_Connection, canvas.connect),
        "delete": Event(_Selection, canvas.delete),
        "clear": Event(_Nothing, lambda _: canvas.clear()),
        "lay_out": Event(_Nothing, lambda _: canvas.lay_out()),
        "undo": Event(_Nothing, lambda _: view().undo()),
    }
    left, right = st.columns([7, 3])
    with left:
        mount("canvas", data, key, events)
    return selected, right.container(key="canvas-form", gap="xsmall")


def select(key: str, chosen: str | Link) -> None:
    """For a callback: select a node or a link on the canvas with this key, as after renaming it."""
    fields = {"node": chosen} if isinstance(chosen, str) else {"link": (chosen.source, chosen.target, chosen.style)}
    st.session_state[f"{key}:selection"] = _Selection.model_validate(fields)


def picture(diagram: Diagram, key: str, on_click: Callable[[str], object] = lambda _: None) -> None:
    """Draw a diagram that cannot be edited. `on_click` is given the name of a node that is clicked."""
    data = {"diagram": diagram_data(diagram), "kinds": [], "selected": {}, "undoable": False}
    click = Event(_Selection, lambda selection: on_click(selection.node or ""))
    mount("canvas", data | {"study": view().revision.study}, key, {"select": click})


def diagram_data(diagram: Diagram) -> dict[str, Any]:
    """A diagram as the browser takes it."""
    names = {node.name for node in diagram.nodes}
    if unknown := [end for link in diagram.links for end in (link.source, link.target) if end not in names]:
        raise InputError(f"the model's diagram has a link to '{unknown[0]}', which is not one of its nodes.")
    return {
        "nodes": [vars(node) | {"x": float(node.x), "y": float(node.y)} for node in diagram.nodes],
        "links": [vars(link) | {"bend": bend} for link, bend in zip(diagram.links, bends(diagram), strict=True)],
    }


def unused_name(stem: str, taken: Collection[str]) -> str:
    """The stem with the first number that makes a new name: "P3", "station 2"."""
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem}{number}") not in taken)


@dataclass(frozen=True)
class _Canvas:
    drawing: Drawing
    key: str

    @property
    def diagram(self) -> Diagram:
        return view().remember((self.key, "diagram"), lambda: self.drawing.diagram(view().study))

    @property
    def selection(self) -> _Selection:
        found: _Selection = st.session_state.get(f"{self.key}:selection", _Selection())
        return found

    def find(self, selection: _Selection) -> str | Link | None:
        if selection.link:
            links = self.diagram.links
            return next((link for link in links if (link.source, link.target, link.style) == selection.link), None)
        return selection.node if selection.node in positions(self.diagram) else None

    def select(self, selection: _Selection) -> None:
        st.session_state[f"{self.key}:selection"] = selection

    def add(self, addition: _Addition) -> None:
        if addition.kind not in (kind.name for kind in self.drawing.kinds):
            raise InputError(f"this model has no part called '{addition.kind[:60]}'. Reload the page.")
        study, name = self.drawing.add(view().study, addition.kind)
        view().commit(self._pinned(study, {name: (addition.x, addition.y)}), f"Add {name}")
        select(self.key, name)

    def move(self, move: _Move) -> None:
        self._require(move.node)
        view().commit(self._pinned(view().study, {move.node: (move.x, move.y)}), f"Move {move.node}")

    def connect(self, ends: _Connection) -> None:
        self._require(ends.source, ends.target)
        study = self.drawing.connect(self._pinned(view().study, {}), ends.source, ends.target)
        view().commit(study, f"Connect {ends.source} to {ends.target}")

    def delete(self, selection: _Selection) -> None:
        found, study = self.find(selection), self._pinned(view().study, {})
        if isinstance(found, Link):
            view().commit(self.drawing.disconnect(study, found), f"Disconnect {found.source} from {found.target}")
        elif found:
            view().commit(self.drawing.delete(study, [found]), f"Delete {found}")
        self.select(_Selection())

    def clear(self) -> None:
        view().commit(self.drawing.delete(view().study, positions(self.diagram)), "Clear the drawing")

    def lay_out(self) -> None:
        view().commit(with_parameters(view().study, {"layout": {}}), "Lay the drawing out")

    def _require(self, *names: str) -> None:
        if missing := [name for name in names if name not in positions(self.diagram)]:
            raise InputError(f"'{missing[0][:60]}' is no longer in the drawing.")

    def _pinned(self, study: Study, changes: dict[str, Point]) -> Study:
        """Saves every position as it is on screen, so that an edit moves nothing else."""
        layout = {name: list(point) for name, point in (positions(self.diagram) | changes).items()}
        return with_parameters(study, {"layout": layout})
