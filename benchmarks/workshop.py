"""What a facilitator waits for: frames while dragging, the server's answer, a viewer's page, and rank acceptability."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pymcdm.methods import WSM

import dss
from dss.decision.acceptability import acceptability
from dss.study.loading import from_document

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from driving import Server, Tab, chromium

# Sweeps a slider, or a handle that the pointer holds, by one move a frame. A frame's time runs from the move until
# the browser has done that frame's script, style, layout and paint: a message posted then is handled only after them.
FRAMES = """async element => {
    const box = element.getBoundingClientRect(), times = [];
    if (element.type === 'range') element.dispatchEvent(new PointerEvent('pointerdown'));
    for (let frame = 0; frame < 120; frame++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now(), wave = Math.sin(frame / 10), channel = new MessageChannel();
        if (element.type === 'range') {
            element.value = 50 + 45 * wave;
            element.dispatchEvent(new Event('input'));
        } else {
            dispatchEvent(new PointerEvent('pointermove', {pointerId: 1, clientX: box.x + 120 * wave, clientY: box.y}));
        }
        await new Promise(done => { channel.port1.onmessage = done; channel.port2.postMessage(0); });
        times.push(performance.now() - start);
    }
    return [times, document.body.classList.contains('wp-previewing')];
}"""
# From letting go until the server's scores have replaced the browser's.
ANSWER = """() => new Promise(done => {
    const start = performance.now();
    dispatchEvent(new PointerEvent('pointerup', {pointerId: 1}));
    const look = () => document.body.classList.contains('wp-previewing') ? requestAnimationFrame(look)
        : done(performance.now() - start);
    look();
})"""


def timed(work, times=1):
    seconds = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def frames(tab, element, what, target):
    tools = tab.context.new_cdp_session(tab.page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    times, previewed = element.evaluate(FRAMES)
    busy = next(m["value"] for m in tools.send("Performance.getMetrics")["metrics"] if m["name"] == "TaskDuration")
    assert previewed, "nothing was dragged"
    answer = tab.page.evaluate(ANSWER)
    median, slow = np.quantile(times, [0.5, 0.95])
    print(f"{what}: a frame takes {median:.1f} ms, 95% under {slow:.1f} ms (target {target} ms); ", end="")
    print(f"{1000 * busy / len(times):.1f} ms of the page's CPU a frame; the server answers in {answer:.0f} ms")
    tab.let_go()


def dragging(tab, study, target):
    frames(tab, tab.go("6 Ranking").main.locator(".wp-swing-track > input").first, f"A swing on {study}", target)
    handle = tab.click("Throw away").go("3 Criteria").tab("Value functions").main.locator(".wp-handle").nth(1)
    frames(tab.hold(handle, 5), handle, f"A curve on {study}", target)


def following(tab, viewer):
    before, start = viewer.scores(), time.perf_counter()
    tab.button("Undo").first.click()
    while viewer.scores() == before:
        viewer.page.wait_for_timeout(20)
    print(f"A viewer's page follows a saved change in {time.perf_counter() - start:.1f} s (target 2 s)")


def rank_acceptability():
    study = dss.load("steel-published")
    ranking = dss.rank(study, dss.simulate(study))
    values, method = ranking.option_values + 1e-6, WSM(lambda column, cost=False: column)

    def peer():
        weights, kinds = np.random.default_rng(0).dirichlet(np.ones(9), 10_000), np.ones(9)
        return np.mean([method.rank(method(values, w, kinds, validation=False)) == 1 for w in weights], axis=0)

    gap = abs(peer() - acceptability(ranking).shares[:, 0]).max()
    ours, theirs = timed(lambda: acceptability(ranking), 21), timed(peer)
    print(f"Rank acceptability, 10 x 9 x 10,000: {1000 * ours:.1f} ms; pymcdm {1000 * theirs:,.0f} ms; gap {gap:.4f}")


def large_study(path):
    random, names = np.random.default_rng(1), [f"Criterion {number}" for number in range(1, 51)]
    rows = [[f"Option {number}", *random.random(50).round(4).tolist()] for number in range(1, 501)]
    criteria = [{"name": name, "value": {"better": "higher"}, "swing": 100 - at} for at, name in enumerate(names)]
    dss.save(from_document({"table": {"columns": ["option", *names], "rows": rows}, "criteria": criteria}), path)
    return path


def main():
    rank_acceptability()
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        with Server(home, "steel-decision") as server:
            tab = Tab(browser, server.url)
            dragging(tab, "steel-decision", 16)
            following(tab, viewer := Tab(browser, server.url + "/ranking?key=viewer"))
            tab.context.close()
            viewer.context.close()
        with Server(home, large_study(Path(home, "large.yaml"))) as server:
            dragging(Tab(browser, server.url), "500 options x 50 criteria", 50)


if __name__ == "__main__":
    main()
