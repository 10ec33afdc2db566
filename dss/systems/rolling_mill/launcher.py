"""Starts the broker and the federates as child processes, and ends them all if one fails.

HELICS runs only in those children (`federate`), because a call into it that hangs cannot be interrupted.
"""

import importlib.util
import json
import queue
import random
import socket
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from dss.common.errors import PastLimit

HOST = "127.0.0.1"
"""HELICS has no authentication, so nothing listens or connects beyond this machine."""
PORT_OFFSETS = {"broker": (0, 1), "mill": (2,), "shop": (3,)}
"""The ports on which each role listens, counted from the broker's."""
_PORTS = range(20_000, 32_000, 4)  # Below those that systems hand to outgoing connections.
_STARTING_SECONDS = 60


class FederationError(PastLimit):
    """The federation could not start or go on. It ends the whole run, not one replication."""


def require_helics() -> None:
    """Refuse to go on if HELICS is not installed."""
    if importlib.util.find_spec("helics") is None:
        raise FederationError("the federated engine needs HELICS. Install Weighpoint with the extra 'federation'.")


def job(parameters: Any, streams: Any) -> dict[str, Any]:
    """One replication as plain values, from its `MillParameters` and `Streams`."""
    random_numbers = {"seed": streams.seed, "replication": streams.replication, "means": streams.means}
    return {"parameters": parameters.model_dump(mode="json"), "streams": random_numbers}


def run_federation(replication: Mapping[str, Any]) -> dict[str, float]:
    """Run a `job` with a broker and both federates of its own, and return its metrics."""
    return run_roles(list(PORT_OFFSETS), free_port(), replication, _STARTING_SECONDS)


def run_roles(roles: Sequence[str], port: int, replication: Mapping[str, Any], seconds: float) -> dict[str, float]:
    """Run each role in a process of its own, and return their metrics. A federate waits `seconds` for the broker."""
    require_helics()
    for role in roles:
        if taken := [port + offset for offset in PORT_OFFSETS[role] if not _is_free(port + offset)]:
            raise FederationError(f"the {role} needs port {taken[0]}, which is in use. Choose another --port.")
    answers: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
    with ExitStack() as stack:
        for role in roles:
            _start(stack, role, {**replication, "port": port, "seconds": seconds}, answers)
        metrics: dict[str, float] = {}
        for _ in roles:
            role, line = _next(answers)
            if not line.endswith("\n"):
                raise FederationError(f"the {role}'s process died, so the federation was stopped. Run it again.")
            answer = json.loads(line)
            if "error" in answer:
                raise FederationError(answer["error"])
            metrics |= answer["metrics"]
    return metrics


def free_port() -> int:
    """A port for the broker, such that every role's ports are free."""
    for port in random.SystemRandom().sample(_PORTS, 50):
        if all(_is_free(port + offset) for offsets in PORT_OFFSETS.values() for offset in offsets):
            return port
    raise FederationError(f"no four neighbouring ports are free on {HOST}, from {_PORTS[0]} to {_PORTS[-1]}.")


def _is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True


def _start(stack: ExitStack, role: str, task: Mapping[str, Any], answers: "queue.SimpleQueue[tuple[str, str]]") -> None:
    """The child reads its task from a line of its input and answers in one line. It exits when its input closes."""
    child = subprocess.Popen(
        [sys.executable, "-m", "dss.systems.rolling_mill.federate", role],
        cwd=Path(__file__).parents[3],  # So that it imports this copy of the package, and nothing of the user's folder.
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    )
    sent, received = child.stdin, child.stdout
    assert sent and received
    reader = threading.Thread(target=lambda: answers.put((role, received.readline())), daemon=True)

    def end() -> None:
        child.kill()
        with suppress(OSError):
            sent.close()
        child.wait()
        reader.join()
        received.close()

    reader.start()
    stack.callback(end)
    with suppress(OSError):  # It has died already, which the reader reports.
        print(json.dumps(task), file=sent, flush=True)


def _next(answers: "queue.SimpleQueue[tuple[str, str]]") -> tuple[str, str]:
    while True:
        with suppress(queue.Empty):  # On Windows, Ctrl-C does not interrupt a wait that has no timeout.
            return answers.get(timeout=0.5)
