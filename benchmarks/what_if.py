"""From a key press on a what-if slider to the redrawn chart, beside a weight slider, which simulates nothing."""

import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from driving import Server, Tab, chromium

MOVES = 12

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


def milliseconds(tab, label):
    """Every move is to a new level, so no trial comes from the cache. The first move warms up."""
    slider = tab.page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider")
    found = []
    for _ in range(MOVES + 1):
        slider.focus()
        tab.page.evaluate(WATCH)
        tab.page.keyboard.press("ArrowLeft")
        found.append(tab.page.evaluate("window.redrawn"))
        tab.rest()
    return found[1:]


def main():
    print(f"{'Milliseconds to redraw':<34}{'median':>9}{'slowest':>9}")
    with tempfile.TemporaryDirectory() as home, Server(home, "steel") as server, chromium() as browser:
        tab = Tab(browser, f"{server.url}/what_if")
        if tab.button("Run").count():
            tab.click("Run")
        tab.sees("Move a slider")
        for name, page, label in (
            ("what-if slider, 20 replications", "What if", "North-east yard"),
            ("weight slider", "Ranking", "Plant stoppages"),
        ):
            times = milliseconds(tab.go(page), label)
            print(f"{name:<34}{statistics.median(times):>9.0f}{max(times):>9.0f}", flush=True)


if __name__ == "__main__":
    main()
