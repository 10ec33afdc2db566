"""Makes the manual's pictures from the real dashboard: `python scripts/screenshots.py [NAME...]`."""

import io
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from driving import Server, Tab, chromium  # noqa: E402

IMAGES = ROOT / "docs" / "images"
WIDTH = 1100


def page(title: str) -> Callable[[Tab], bytes]:
    """The window as it opens on a page."""
    return lambda tab: tab.go(title).page.screenshot()


def one_run(tab: Tab) -> bytes:
    """The first figure that the model draws of a replication."""
    return tab.go("2 Simulate").tab("One run").main.get_by_test_id("stPlotlyChart").first.screenshot()


def replay(tab: Tab) -> bytes:
    """A replay, some way into the run."""
    scrubber = tab.go("Replay").main.locator("input[type=range]").first
    box = scrubber.bounding_box()
    scrubber.click(position={"x": 0.3 * box["width"], "y": box["height"] / 2})
    return tab.rest().page.screenshot()


def editor(address: str) -> Callable[[Tab], bytes]:
    """A model's own page."""

    def take(tab: Tab) -> bytes:
        tab.page.get_by_test_id("stSidebarNav").locator(f"a[href$='/{address}']").click()
        return tab.rest().page.screenshot()

    return take


PICTURES: dict[str, dict[str, Callable[[Tab], bytes]]] = {
    "steel-decision": {
        "summary": page("8 Summary"),
        "ranking": page("6 Ranking"),
        "uncertainties": page("Uncertainties"),
        "steel": replay,
    },
    "cement-works": {"cement-works": one_run},
    "port": {"port": replay},
    "urgent-care": {"urgent-care": editor("network")},
    "petri-cell": {"petri-cell": editor("petri")},
    **{
        study: {study: one_run}
        for study in (
            *("restaurant", "botnet-defence", "change-management", "evacuation"),
            *("event-lists", "online-control", "rolling-mill"),
        )
    },
}


def save(screenshot: bytes, name: str) -> None:
    """Writes a picture small enough for the repository."""
    image = Image.open(io.BytesIO(screenshot)).convert("RGB")
    image.thumbnail((WIDTH, 10 * WIDTH), Image.Resampling.LANCZOS)
    IMAGES.mkdir(exist_ok=True)
    image.save(IMAGES / f"{name}.webp", quality=80, method=6)


def main(*names: str) -> None:
    """Takes the named pictures, or all of them."""
    with chromium() as browser, tempfile.TemporaryDirectory() as home:
        for study, pictures in PICTURES.items():
            if wanted := {name: take for name, take in pictures.items() if name in names or not names}:
                with Server(home, study) as server:
                    tab = Tab(browser, server.url)
                    if tab.button("Run").count():
                        tab.click("Run")
                    for name, take in wanted.items():
                        save(take(tab), name)
                    tab.context.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
