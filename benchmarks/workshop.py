"""What a facilitator waits for: a slider in the browser, rank acceptability beside pymcdm, and a very large study."""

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

# From letting go of the slider until the chart has been drawn again and the frame painted.
WATCH = """() => { window.redraw = new Promise(done => document.addEventListener('pointerup', () => {
    const start = performance.now(), bars = () => document.querySelector('.wp-rows')?.innerHTML, before = bars();
    const look = () => bars() && bars() !== before ? setTimeout(() => done(performance.now() - start))
        : requestAnimationFrame(look);
    look();
}, {once: true, capture: true})) }"""


def timed(work, times=1):
    seconds = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def slider_ms(tab, label):
    found = []
    for share in (0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.25, 0.75, 0.35, 0.65, 0.5):
        tab.page.evaluate(WATCH)
        tab.drag(label, share)
        tab.page.wait_for_timeout(200)
        tab.page.mouse.up()
        found.append(tab.page.evaluate("window.redraw"))
        tab.rest()
    return f"median {statistics.median(found):.0f} ms, worst {max(found):.0f} ms"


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
        with Server(home, "steel-futures") as server:
            tab = Tab(browser, server.url).click("Run").go("6 Ranking")
            print(f"A swing slider on steel-futures: {slider_ms(tab, 'Plant stoppages')}")
            tab.context.close()
        with Server(home, large_study(Path(home, "large.yaml"))) as server:
            tab = Tab(browser, server.url).go("6 Ranking")
            print(f"A swing slider on 500 options x 50 criteria: {slider_ms(tab, 'Criterion 1 ')}")
            start, waits = time.perf_counter(), {}
            for place in tab.tour():
                waits[place], start = time.perf_counter() - start, time.perf_counter()
            slowest = max(waits, key=waits.get)
            typical = statistics.median(waits.values())
            print(f"Its pages and tabs, to rest: median {typical:.1f} s, worst {waits[slowest]:.1f} s ({slowest})")


if __name__ == "__main__":
    main()
