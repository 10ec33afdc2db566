"""Mounts the ES modules of assets/components on a page, and validates the events that they send back."""

import functools
import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic

import streamlit as st

from dss.common.errors import InputError
from dss.common.resources import ASSETS
from dss.common.validation import Schema, SchemaT, validate
from dss.dashboard.shell.session import view
from dss.workspace.store import Conflict

_FOLDER = ASSETS / "components"
_IMPORT = re.compile(r'\bfrom "\./([\w-]+)\.js"')

# Streamlit loads a component from a blob, where relative imports do not resolve. So each module becomes a blob of its
# own, once for each tab, and its imports are pointed at the others.
_LOADER = """const urls = (globalThis["weighpoint-%s"] ??= {});
for (const [name, source] of %s) {
  const linked = source.replace(/%s/g, (_, other) => `from "${urls[other]}"`);
  urls[name] ??= URL.createObjectURL(new Blob([`${linked}\\n//# sourceURL=${name}.js`], { type: "text/javascript" }));
}
export default (await import(urls[%s])).default;
"""


@dataclass(frozen=True)
class Event(Generic[SchemaT]):
    """One kind of message that a component may send: the schema of its payload, and what to do with it."""

    schema: type[SchemaT]
    handle: Callable[[SchemaT], object]
    """Runs before the page is redrawn. If it raises `InputError`, the top of the page says why."""
    anyone: bool = False
    """Whether a viewer may send it too. Only for events that change nothing but that visitor's own screen."""


class _Message(Schema):
    id: int
    study: int
    kind: str
    payload: Any = None


class _Outbox(Schema):
    messages: tuple[_Message, ...]


def mount(name: str, data: object, key: str, events: Mapping[str, Event[Any]] | None = None) -> None:
    """Draw assets/components/NAME.js with `data`, which must be plain JSON. NAME.css is added if there is one.

    Under the same `key` the component stays on the page and is given the new data. Each event is handled once, in
    the order sent: the browser repeats those that have not been acknowledged.
    """
    state, receipt = st.session_state, f"{key}:handled"
    key = re.sub("_{2,}", lambda run: "_-" * len(run[0]), key)  # Streamlit reserves a double underscore.

    def receive() -> None:
        for message in validate(_Outbox, {"messages": state[key].get("outbox") or ()}).messages:
            if message.id > state.get(receipt, 0):
                state[receipt] = message.id
                view().attempt(functools.partial(_handle, message, events or {}))

    callbacks = {"on_outbox_change": lambda: view().attempt(receive)} if events else {}
    envelope = {"handled": state.get(receipt, 0), "session": view().session, "study": view().revision.study}
    _registered(name)(key=key, data=envelope | {"data": data}, **callbacks)


def _handle(message: _Message, events: Mapping[str, Event[Any]]) -> None:
    event = events.get(message.kind)
    if event is None:
        raise InputError("That change is not possible on this page. Reload the page and try again.")
    if not event.anyone:
        view().require_facilitator()
        if message.study != view().revision.study:
            raise Conflict
    event.handle(validate(event.schema, message.payload))


def _sources(name: str) -> dict[str, str]:
    """A module and all that it imports, each after its own imports."""
    source = (_FOLDER / f"{name}.js").read_text("utf-8")
    found: dict[str, str] = {}
    for other in _IMPORT.findall(source):
        found |= _sources(other)
    return found | {name: source}


@functools.cache
def _version() -> str:
    """Changes with any module, so that a tab left open over an upgrade does not mix old modules with new."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_FOLDER.glob("*.js")))).hexdigest()[:12]


@functools.cache
def _registered(name: str) -> Callable[..., object]:
    sources = _sources(name)
    script = _LOADER % (_version(), json.dumps(list(sources.items())), _IMPORT.pattern.replace("/", r"\/"), repr(name))
    sheets = [sheet.read_text("utf-8") for module in sources if (sheet := _FOLDER / f"{module}.css").exists()]
    return st.components.v2.component(name, js=script, css="\n".join([*sheets, "\n"]), isolate_styles=False)
