"""The canvas with 200 nodes, and the replay of a long run, in Chromium.

A frame is the browser's work for one move of the pointer, with its layout. The peer is the same drag on 10 nodes.
"""

import os
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from drawing import Canvas
from driving import Server, Tab, chromium

from dss.study.loading import from_document
from dss.study.yaml_writer import to_yaml
from dss.workspace.store import Store

FRAME_MS, EDIT_SECONDS = 16, 1.0

# Drags from an element, and times each move up to the end of its layout.
DRAG = """async element => {
    const box = element.getBoundingClientRect(), times = [];
    const send = (kind, step) => element.dispatchEvent(new PointerEvent(kind, {
        bubbles: true, pointerId: 1, clientX: box.x + 2 * step, clientY: box.y + step}));
    send("pointerdown", 0);
    for (let step = 1; step <= 40; step++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        send("pointermove", step);
        element.closest("svg").firstChild.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    send("pointercancel", 40);
    return times;
}"""
# From a key press that edits the drawing until the server's answer is drawn.
EDIT = """async root => {
    const start = performance.now(), count = () => root.querySelectorAll(".wp-board .wp-node").length, before = count();
    root.querySelector(".wp-palette button").click();
    while (count() === before) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""
SCRUB = """async scrubber => {
    const times = [];
    for (let step = 1; step <= 40; step++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        scrubber.valueAsNumber = step;
        scrubber.dispatchEvent(new Event("input"));
        document.querySelector(".wp-board").firstChild.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""


def net(nodes: int) -> dict[str, Any]:
    """A ring of places and transitions, with short cuts."""
    count = nodes // 2
    transitions = {
        f"T{n}": {
            "inputs": f"P{n}",
            "outputs": f"P{(n + 1) % count}",
            "inhibitors": {f"P{(n + 3) % count}": 9},
            "rate": 1,
        }
        for n in range(count)
    }
    places = {f"P{n}": n % 2 for n in range(count)}
    return {"model": "petri_net", "parameters": {"places": places, "transitions": transitions}}


def process(nodes: int) -> dict[str, Any]:
    """A line of stations with rework."""
    count = nodes - 1
    stations = {
        f"S{n}": {"service": 1, "to": {f"S{n + 1}": 0.9, f"S{n // 2}": 0.01} if n + 1 < count else {}}
        for n in range(count)
    }
    return {"model": "process", "parameters": {"sources": {"jobs": {"gap": 2, "to": "S0"}}, "stations": stations}}


def main() -> None:
    home = Path(tempfile.mkdtemp())
    os.environ["DSS_HOME"] = str(home)
    (first := home / "net.yaml").write_text(to_yaml(from_document(net(10))), "utf-8")
    cases: list[tuple[str, Callable[[int], dict[str, Any]], str]] = [("petri", net, "P2"), ("network", process, "S2")]
    print(f"{'':<24}{'drag, ms':>10}{'pan, ms':>10}{'add a node, s':>15}{'replay, ms':>12}")
    with Server(home, first) as server, chromium() as browser:
        store = Store()
        for address, make, node in cases:
            for nodes in (10, 200):
                store.open(store.create(from_document(make(nodes)), "Start").study)
                tab = Tab(browser, f"{server.url}/replay")
                replay = statistics.median(tab.main.get_by_role("slider").evaluate(SCRUB))
                canvas = Canvas(tab.visit(f"{server.url}/{address}"))
                drag = statistics.median(canvas.node(node).locator(".wp-shape").evaluate(DRAG))
                pan = statistics.median(canvas.board.evaluate(DRAG))
                edit = statistics.median(tab.main.locator(".wp-canvas").evaluate(EDIT) for _ in range(3))
                name = f"{make.__name__}, {nodes} nodes"
                print(f"{name:<24}{drag:>10.1f}{pan:>10.1f}{edit:>15.2f}{replay:>12.1f}", flush=True)
                tab.context.close()
    print(f"{'target':<24}{FRAME_MS:>10}{FRAME_MS:>10}{EDIT_SECONDS:>15}{FRAME_MS:>12}")


if __name__ == "__main__":
    main()
