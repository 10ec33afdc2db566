"""From a key press on a what-if slider to the redrawn chart, for a parameter and for a held uncertainty.

The peer is the wait for all the samples, which is what a redraw would take with no first look.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import dss
from dss.experiments.what_if.slider_ranges import slider_ranges, uncertainty_ranges

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from driving import Server, Tab, chromium

MOVES = 5
TARGET_MS = 500
STUDIES = ("steel-decision", "port", "urgent-care")

# Timed inside the browser, from the key going down to the first frame in which the chart has other bars.
WATCH = """() => {
    const bars = () => document.querySelector('.wp-rows')?.innerHTML;
    const before = bars();
    window.redrawn = new Promise(done => document.addEventListener('keydown', () => {
        const started = performance.now();
        const look = () => {
            const now = bars(), waited = performance.now() - started;
            (now && now !== before) || waited > 30000 ? done(waited) : requestAnimationFrame(look);
        };
        look();
    }, {once: true, capture: true}));
}"""


def milliseconds(tab, slider, keys):
    """To the redraw and to the last sample. Every move is to a new level, so none comes from the cache."""
    found = []
    for key in keys:
        slider.focus()
        tab.page.evaluate(WATCH)
        started = time.perf_counter()
        tab.page.keyboard.press(key)
        redrawn = tab.page.evaluate("window.redrawn")
        if len(found) + 1 in (1, len(keys)):
            tab.rest()
        found.append((redrawn, 1000 * (time.perf_counter() - started)))
    return [redrawn for redrawn, _ in found[1:] or found], found[-1][1]


def widest(study):
    """The label of the first screen's slider with most room to move, and the key presses that move it."""
    leader = dss.rank(study, dss.simulate(study, cache=True)).leader
    moves = [
        (round(abs(end - slider.value) / slider.step), slider.label, key)
        for slider in slider_ranges(study, leader).values()
        if slider.varied and not slider.choices
        for end, key in ((slider.low, "ArrowLeft"), (slider.high, "ArrowRight"))
    ]
    steps, label, key = max(moves)
    return label, [key] * min(steps, MOVES)


def main():
    print(f"{'Milliseconds':<44}{'median':>8}{'slowest':>9}{'target':>8}{'all samples':>13}")
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        for name in sys.argv[1:] or STUDIES:
            os.environ["DSS_HOME"] = str(Path(home, name))
            study = dss.load(name)
            own, held = widest(study), next(iter(uncertainty_ranges(study).values())).label
            with Server(os.environ["DSS_HOME"], name) as server:
                tab = Tab(browser, f"{server.url}/what_if")
                if tab.button("Run").count():
                    tab.click("Run")
                tab.sees("Move a slider")
                for what, label, keys in (("a parameter", *own), ("an uncertainty", held, ["PageUp"] * MOVES)):
                    slider = tab.page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider").first
                    times, whole = milliseconds(tab, slider, keys)
                    figures = f"{statistics.median(times):>8.0f}{max(times):>9.0f}{TARGET_MS:>8}{whole:>13.0f}"
                    print(f"{f'{name}, {what}':<44}{figures}", flush=True)
                tab.context.close()


if __name__ == "__main__":
    main()
