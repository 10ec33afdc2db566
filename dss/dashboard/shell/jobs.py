"""Long work, off the script's thread: a touched widget or a dropped connection does not end it."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell import messages
from dss.dashboard.shell.session import view
from dss.simulation.runner import Progress

T = TypeVar("T")

_log = logging.getLogger("dss")
_QUICK_SECONDS = 0.3


class _Stopped(BaseException):
    """Not an `Exception`, so that nothing on the way mistakes it for a failed replication."""


@dataclass
class Job:
    """A piece of background work, with its progress and then its result or its error."""

    label: str
    inputs: object = None
    done: int = 0
    total: int = 0
    result: Any = None
    error: InputError | None = None
    stopping: bool = False
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def running(self) -> bool:
        return not self.finished.is_set()

    def progress(self, done: int, total: int) -> None:
        """Called by the work. It raises once the job has been asked to stop."""
        self.done, self.total = done, total
        if self.stopping:
            raise _Stopped


_jobs: dict[tuple[int, str], Job] = {}


def start(
    name: str, label: str, work: Callable[[Progress], Any], inputs: object = None, *, wait: float = _QUICK_SECONDS
) -> Job:
    """Run `work(progress)` for the open study, stopping any earlier job of that name. It must not call Streamlit.

    Work that takes under `wait` seconds has finished when this returns.
    """
    view().require_facilitator()
    if earlier := find(name):
        earlier.stopping = True
    job = _jobs[view().revision.study, name] = Job(label, inputs)
    threading.Thread(target=_run, args=(job, work), daemon=True).start()
    job.finished.wait(wait)
    return job


def find(name: str) -> Job | None:
    """The open study's latest job of that name. It outlives a reload."""
    return _jobs.get((view().revision.study, name))


def forget(name: str) -> None:
    """Drop a job and its result, so that `ensure` starts it again."""
    _jobs.pop((view().revision.study, name), None)


def watch(name: str) -> Any:
    """Show a job's progress and a Stop button, or its error. Returns its result once there is one, or else None."""
    job = find(name)
    if job is None:
        return None
    if job.running:
        _progress(name, job)
        return None
    if job.error:
        messages.error(job.error)
    return job.result


def ensure(
    name: str, inputs: object, label: str, work: Callable[[Progress], T], *, wait: float = _QUICK_SECONDS
) -> T | None:
    """The result of `work` for these `inputs`. It is started if need be, and watched until it is there."""
    job = find(name)
    if job is None or job.inputs != inputs:
        job = start(name, label, work, inputs, wait=wait)
    result: T | None = watch(name)
    if job.stopping and not job.running and result is None:
        st.button("Stopped. Start again", key=f"again:{name}", on_click=forget, args=(name,))
    return result


@st.fragment(run_every=0.4)
def _progress(name: str, job: Job) -> None:
    if not job.running:
        st.rerun()
    count = (
        f": {job.done:,} of {job.total:,}" if job.done else ". The first run of a model may take longer, to compile it."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(
            min(job.done / max(job.total, 1), 1.0), "Stopping" if job.stopping else messages.md(job.label + count)
        )
        if view().editable and st.button("Stop", key=f"stop:{name}", icon=":material/stop:"):
            job.stopping = True


def _run(job: Job, work: Callable[[Progress], Any]) -> None:
    try:
        job.result = work(job.progress)
    except _Stopped:
        pass
    except InputError as error:
        job.error = error
    except Exception:
        _log.exception("%s failed", job.label)
        job.error = InputError(
            f"{job.label} failed unexpectedly. The terminal that started Weighpoint has the details."
        )
    finally:
        job.finished.set()
