"""The process of one role in a HELICS federation: the broker, the mill or the shop. `launcher` starts it.

A side asks HELICS for the time of its next stamp, and is granted that or the time of an earlier message. There is no
other synchronisation.
"""

import json
import os
import socket
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import helics

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.coupling import Envelope, Side
from dss.systems.rolling_mill.launcher import HOST, PORT_OFFSETS
from dss.systems.rolling_mill.mill import Mill
from dss.systems.rolling_mill.parameters import MillParameters
from dss.systems.rolling_mill.shop import Shop

SHARED = (
    "horizon_weeks", "warm_up_weeks", "spare_sets", "work_spares_start", "intermediate_spares_start", "rack_sets",
    "entry_slots",
)  # fmt: skip
"""The parameters that both sides use, and so must agree on. Each party may keep the others to itself."""

_CORE = "zmq"
_PATIENCE_SECONDS = 6
_LEAVING_MS = 3000
"""How long after the first federate the second may leave."""
# A process that misses its pings for the timeout counts as dead, and HELICS then stops the federation.
_NETWORK = f"--local_interface={HOST} --tick=500ms --timeout=4s --loglevel=no_print"


def run_broker(port: int) -> None:
    """Serve one federation, until both federates have left."""
    broker = helics.helicsCreateBroker(_CORE, "broker", f"--federates=2 --port={port} --terminate_on_error {_NETWORK}")
    if not helics.helicsBrokerIsConnected(broker):
        raise InputError(f"the broker could not listen on ports {port} and {port + 1} of {HOST}. Run it again.")
    # HELICS pings the federates only once the run has begun, so their ports are watched too.
    seen: set[str] = set()
    while not helics.helicsBrokerWaitForDisconnect(broker, 250 if len(seen) == 2 else 20):
        for role in ("mill", "shop"):
            if _listens(port + PORT_OFFSETS[role][0]):
                seen.add(role)
            elif role in seen and not helics.helicsBrokerWaitForDisconnect(broker, _LEAVING_MS):
                raise InputError(f"the {role} has gone, so the federation was stopped. Start it again.")


def run_federate(role: str, task: dict[str, Any]) -> dict[str, float]:
    """Join the federation as the mill or the shop, run to the horizon, and return that side's metrics."""
    kind, other = (Mill, "shop") if role == "mill" else (Shop, "mill")
    side = kind(MillParameters(**task["parameters"]), Streams(**task["streams"]), Trace(on=False))
    _wait_for_broker(task["port"], task["seconds"])
    federate = _join(role, task["port"])
    endpoint = helics.helicsFederateRegisterGlobalTargetedEndpoint(federate, role, "")
    helics.helicsEndpointAddDestinationTarget(endpoint, other)
    ours = {name: task["parameters"][name] for name in SHARED}
    helics.helicsFederateSetGlobal(federate, role, json.dumps(ours))
    _wait_for_start(federate, task["port"])
    theirs = helics.helicsQueryExecute(helics.helicsCreateQuery("global_value", other), federate)
    if not isinstance(theirs, dict) or not theirs.keys() >= ours.keys():
        raise helics.HelicsException("it left as the run began")
    if differing := [name for name in SHARED if ours[name] != theirs[name]]:
        raise InputError(f"the mill and the shop differ in {listing(differing)}. Start both with the same.")
    _exchange(side, federate, endpoint, other)
    metrics = side.finish()
    helics.helicsFederateDisconnect(federate)
    return metrics


def _listens(port: int) -> bool:
    try:
        socket.create_connection((HOST, port), timeout=5).close()
    except OSError:
        return False
    return True


def _wait_for_broker(port: int, seconds: float) -> None:
    """HELICS would only time out, without saying why."""
    until = time.monotonic() + seconds
    while not _listens(port):
        if time.monotonic() > until:
            remedy = f"Start one with `dss federate broker --port {port}`, or check the port."
            raise InputError(f"no broker answers at {HOST}:{port}. {remedy}")
        time.sleep(0.05)


def _join(role: str, port: int) -> Any:
    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoSetCoreTypeFromString(info, _CORE)
    ports = f"--broker_address={HOST} --brokerport={port} --localport={port + PORT_OFFSETS[role][0]}"
    helics.helicsFederateInfoSetCoreInitString(info, f"--federates=1 --name={role}_core {ports} {_NETWORK}")
    try:
        return helics.helicsCreateMessageFederate(role, info)
    except helics.HelicsException:
        remedy = f"Check that it is the broker, and that it has no {role} yet."
        raise InputError(f"the {role} could not join a federation at {HOST}:{port}. {remedy}") from None


def _wait_for_start(federate: Any, port: int) -> None:
    """Wait for the other federate, for as long as the broker is there."""
    helics.helicsFederateEnterExecutingModeAsync(federate)
    while not helics.helicsFederateIsAsyncOperationCompleted(federate):
        if not _listens(port):
            raise helics.HelicsException("the broker has gone")
        time.sleep(0.1)
    helics.helicsFederateEnterExecutingModeComplete(federate)


def _exchange(side: Side, federate: Any, endpoint: Any, other: str) -> None:
    """Run `side` to its horizon, as HELICS grants it time."""
    stamp, flush = 0, helics.helicsCreateQuery(other, "global_flush")
    helics.helicsQuerySetOrdering(flush, helics.HELICS_SEQUENCING_MODE_ORDERED)
    while stamp < side.end:
        for envelope in (sent := side.advance(stamp)):
            helics.helicsEndpointSendBytesToAt(endpoint, envelope.encode(), other, _seconds(envelope.stamp))
        if sent:  # HELICS does not allow for a message in transit, and could grant a time past the reply to it.
            helics.helicsQueryExecute(flush, federate)
        asked = side.next_stamp()
        # HELICS holds back a message for the very time that was asked for, so ask for half a stamp more.
        stamp = _stamp(helics.helicsFederateRequestTime(federate, _seconds(asked + 0.5)))
        if stamp > asked:
            raise helics.HelicsException("the federation was halted")
        while helics.helicsEndpointHasMessage(endpoint):
            message = helics.helicsEndpointGetMessage(endpoint)
            side.post(
                Envelope.decode(_stamp(helics.helicsMessageGetTime(message)), helics.helicsMessageGetBytes(message))
            )


def _seconds(stamp: float) -> float:
    """HELICS counts nanoseconds, and a stamp takes two."""
    return 2 * stamp / 1e9


def _stamp(seconds: float) -> int:
    return round(seconds * 1e9) // 2


def _watch_broker(port: int, gone: Callable[[], None]) -> None:
    """Call `gone` some seconds after the broker has stopped listening, in case a call into HELICS never returns."""
    while not _listens(port):
        time.sleep(1)
    while _listens(port):
        time.sleep(1)
    time.sleep(_PATIENCE_SECONDS)
    gone()


def _exit_with_parent() -> None:
    sys.stdin.read()
    os._exit(1)


def main(role: str) -> None:
    """Do the task on standard input, and answer on standard output."""
    task = json.loads(sys.stdin.readline())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)  # HELICS prints there too.

    def answer(**fields: Any) -> NoReturn:
        """Exit at once, while a traceback still holds the federate.

        If HELICS could clean up, it would sign off in good order, and the other side would run on to a wrong result.
        """
        print(json.dumps(fields), file=answers, flush=True)
        os._exit(0)

    try:
        if role == "broker":
            run_broker(task["port"])
        else:
            gone = partial(answer, error=f"the {role} lost contact with the broker. Start the federation again.")
            threading.Thread(target=_watch_broker, args=(task["port"], gone), daemon=True).start()
        answer(metrics={} if role == "broker" else run_federate(role, task))
    except InputError as error:
        answer(error=str(error))
    except helics.HelicsException as error:
        lost = "the broker" if "broker" in str(error) else "the other federate"
        answer(error=f"the {role} lost contact with {lost} (HELICS: {error}). Start the federation again.")
    except Exception as error:
        answer(error=f"the {role} failed: {type(error).__name__}: {error}")


if __name__ == "__main__":
    main(sys.argv[1])
