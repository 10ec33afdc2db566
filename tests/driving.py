"""A real dashboard in a real browser, for tests and benchmarks."""

import multiprocessing
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = int(os.environ.get("DSS_TEST_PATIENCE_MS", "60000"))
expect.set_options(timeout=PATIENCE_MS)
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # The first starts soonest.


def chromium_path():
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium(*more_flags):
    flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium will not start as root without it.
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[*flags, *more_flags])
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class _Fork:
    """The command `dss`, forked from a process that has already imported the libraries. It is used like a `Popen`."""

    _LIBRARIES = (
        "dss.cli", "dss.dashboard.layout.redraw", "streamlit.web.bootstrap", "uvicorn", "websockets.server",
        "plotly.graph_objects", "numba.np.arraymath", "numba.np.npyimpl", "scipy.stats",
    )  # fmt: skip

    def __init__(self, arguments, log, environment, folder):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, *self._LIBRARIES])
        self._process = context.Process(target=self._run, args=(arguments, log, environment, folder))
        self._process.start()
        self.terminate, self.kill, self.wait = self._process.terminate, self._process.kill, self._process.join

    def poll(self):
        return self._process.exitcode

    @staticmethod
    def _run(arguments, log, environment, folder):
        from dss.cli import main

        with log.open("a") as file:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(file.fileno(), stream.fileno())
        os.environ.clear()
        os.environ.update(environment)
        os.chdir(folder)
        sys.argv[1:] = arguments
        main()


class Server:
    """`dss app` on loopback, with the workspace `home`. With `python` None it is forked, which saves two seconds."""

    def __init__(self, home, *arguments, python=sys.executable, port=None):
        self.home, self.port = Path(home), port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home / f"server-{self.port}.log"
        arguments = ["app", *map(str, arguments), "--port", str(self.port), "--no-browser"]
        environment = os.environ | {"DSS_HOME": str(home)}
        with self.log.open("w") as log:
            if python or "forkserver" not in multiprocessing.get_all_start_methods():
                command = [python or sys.executable, "-m", "dss", *arguments]
                self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment, cwd=self.home)
            else:
                self.process = _Fork(arguments, self.log, environment, self.home)
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while True:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
                return
            except OSError:
                if self.process.poll() is not None or time.monotonic() > deadline:
                    self.stop()
                    raise RuntimeError(self.log.read_text()) from None
                time.sleep(0.1)

    def stop(self):
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


# True once the page has been idle for a while: long enough for an action to have started its redraw. On a busy
# machine a viewer's timer never leaves it idle for so long, so it is also true once several redraws have ended.
_IDLE = """() => new Promise(done => {
    let calm = 0, ended = 0;
    const look = () => {
        const app = document.querySelector('[data-testid=stApp]');
        const whole = app?.dataset.testConnectionState === 'CONNECTED'
            && !document.querySelector('[data-testid=stSkeleton], [data-stale=true], [data-testid=stProgress]')
            && !document.querySelector('[data-pending]');
        calm = whole && app.dataset.testScriptState === 'notRunning' ? calm + 1 : 0;
        ended = whole ? ended + (calm === 1) : 0;
        calm > 7 || ended > 5 ? done(true) : setTimeout(look, 50);
    };
    look();
})"""
_DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
_STILL = "() => [...document.querySelectorAll('details')].every(box => !box.getAnimations().length)"
_CLIPPED = """main => [...main.querySelectorAll('.wp-scroll, .dvn-scroller')]
    .filter(box => box.scrollWidth > box.clientWidth + 2)
    .map(box => [box.closest('[data-testid=stElementContainer]').querySelector('th')?.textContent,
        box.scrollWidth - box.clientWidth])"""
_PARTS = "xpath=ancestor::*[@data-testid='stElementContainer'][1]/preceding-sibling::*[1]/*[contains(@class, '-of-')]"
_OVERLAPS = """main => [...main.querySelectorAll('.js-plotly-plot, .wp-curve')].flatMap(chart => {
    const labels = [...chart.querySelectorAll('.textpoint text, .annotation-text, .wp-curve-marks text')];
    const boxes = labels.map(label => label.getBoundingClientRect());
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    return labels.filter((_, at) => boxes.some((box, other) => other != at && meet(box, boxes[at])))
        .map(label => label.textContent);
})"""
AXE = Path(__file__).parents[1] / "node_modules" / "axe-core" / "axe.min.js"
OURS = ".stBidiComponent, [data-testid=stHtml]"
"""What Weighpoint draws itself, as against Streamlit's widgets."""


class Tab:
    """A browser tab, driven by what is written on the page. Each action waits until the page is at rest."""

    def __init__(self, browser, url, *, width=1366, height=768, dark=False):
        scheme = "dark" if dark else "light"
        self.context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.main = self.page.get_by_test_id("stMain")
        self.visit(url)

    def visit(self, url):
        self.page.goto(url)
        self.main.get_by_test_id("stElementContainer").first.wait_for(state="attached")
        return self.rest()

    def rest(self):
        """Wait for redraws and progress bars to end, and fail on an exception."""
        self.page.wait_for_function(_IDLE)
        assert not self.page.get_by_test_id("stException").count(), self.text
        assert "Something went wrong" not in self.text
        return self

    @property
    def text(self):
        return self.main.inner_text()

    @property
    def answer(self):
        """The sentence that the page opens with."""
        return self.main.locator(".wp-lead:visible").first

    def sees(self, text):
        expect(self.main).to_contain_text(text)
        return self

    def go(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        return self.rest()

    def tab(self, name):
        self.main.get_by_role("tab", name=re.compile(f"^{re.escape(name)}")).first.click()
        return self.rest()

    def button(self, name):
        # A button's accessible name starts with its icon's, so it is found by its label instead.
        return self.page.locator("button:visible").filter(has=self.page.get_by_text(name, exact=True))

    def click(self, name, nth=0):
        self.button(name).nth(nth).click()
        return self.rest()

    def press(self, text):
        """Click on any text: a radio button, a checkbox, an expander."""
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        return self.rest()

    def fill(self, label, value, nth=0):
        box = self.page.locator("input:visible, textarea:visible").and_(self.page.get_by_label(label)).nth(nth)
        box.fill(str(value))
        box.blur()
        return self.rest()

    def choose(self, label, option):
        """Pick from a selectbox or a multiselect."""
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        if box.locator("xpath=ancestor::*[@data-testid='stMultiSelect']").count():
            box.blur()  # Its list stays open.
        return self.rest()

    def slide(self, label, share):
        """Drag a slider to a share of its length."""
        return self.drag(label, share).let_go()

    def drag(self, label, share):
        """The same, but without letting go."""
        sliders = self.page.locator("[data-testid=stSlider], .wp-swing").filter(has_text=label)
        # An expander that is still opening moves the handle from under the mouse.
        self.page.wait_for_function(_STILL)
        handle = sliders.first.locator("[data-testid=stSliderThumbValue], .wp-swing-track > input").first
        if handle.get_attribute("type") == "range":
            handle.scroll_into_view_if_needed()
            box, now = handle.bounding_box(), handle.evaluate("input => input.value / input.max")
            start, end = (box["x"] + 8 + (box["width"] - 16) * at for at in (now, share))
        else:
            handle = handle.locator("..")
            handle.hover()
            box, track = handle.bounding_box(), sliders.first.bounding_box()
            start, end = box["x"] + box["width"] / 2, track["x"] + track["width"] * share
        y = box["y"] + box["height"] / 2
        self.page.mouse.move(start, y)
        self.page.mouse.down()
        self.page.mouse.move(end, y, steps=3)
        return self

    def hold(self, element, right=0, down=0):
        """Drag an element by so many pixels, without letting go."""
        element.hover()
        box = element.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down, steps=4)
        return self

    def let_go(self):
        self.page.mouse.up()
        return self.rest()

    def drag_column(self, label, index, share):
        """Drag one column of a list of numbers to a share of its height."""
        track = self.main.get_by_role("group", name=label).locator(".wp-column-track").nth(index)
        return self.hold(track, down=track.bounding_box()["height"] * (0.5 - share)).let_go()

    def scores(self):
        """The score on each bar, from the top down."""
        read = "bars => bars.map(bar => [bar.querySelector('.wp-bar-name').textContent, Number(bar.dataset.score)])"
        return dict(self.main.locator(".wp-bar").evaluate_all(read))

    def upload(self, path, nth=0):
        self.page.locator("input[type=file]").nth(nth).set_input_files(path)
        self.page.wait_for_timeout(500)
        return self.rest()

    def download(self, name, folder):
        with self.page.expect_download() as download:
            self.button(name).first.click()
        path = Path(folder) / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def edit_cell(self, row, column, value, nth=0):
        """Type into a cell of the nth table editor, counting rows and columns from 0. Row -1 adds a row."""
        box = self._open_cell(row, column, nth)
        box.fill(str(value))
        return self._close_cell(box)

    def pick_cell(self, row, column, option, nth=0):
        """The same for a cell with a list to choose from."""
        box = self._open_cell(row, column, nth)
        box.fill(option)
        expect(self.page.get_by_role("option").first).to_contain_text(option)
        return self._close_cell(box)

    def _open_cell(self, row, column, nth):
        grid = self._grid(nth)
        rows = grid.locator("tbody tr")
        if row < 0:
            row = rows.count()
            # By key: the toolbar slides in on hover, and hides again if a retried click scrolls the page.
            grid.get_by_role("button", name="Add row").press("Enter")
            expect(rows).to_have_count(row + 1)
            self.rest()
        parts = grid.locator(_PARTS).get_by_role("radio").all()
        for part in parts:  # A wide table shows its columns a few at a time, each time after its first.
            if not part.is_checked():
                part.click()
                grid = self.rest()._grid(nth)
            if column < (count := grid.locator("thead th").count()):
                break
            column -= count - 1
        for x in (70, 60):  # The grid ignores keys until it has seen the pointer move over it.
            grid.hover(position={"x": x, "y": 52})
            self.page.evaluate(_DRAWN)
        grid.locator("canvas").first.focus()
        for key in ["Control+Home", *["ArrowDown"] * row, *["ArrowRight"] * column]:
            self.page.evaluate(_DRAWN)  # It takes each key from where it last drew the selection.
            self.page.keyboard.press(key)
        # It is a canvas, so the table that it mirrors for screen readers tells what is selected.
        expect(grid.locator(f"td[id$='-{row}'][aria-colindex='{column + 1}'][aria-selected=true]")).to_be_attached()
        self.page.keyboard.press("Enter")
        return self.page.locator("#portal").locator("input, textarea").first

    def _close_cell(self, box):
        self.page.evaluate(_DRAWN)
        box.press("Enter")
        expect(box).not_to_be_attached()
        return self.rest()

    def _grid(self, nth):
        grid = self.main.get_by_test_id("stDataFrame").locator("visible=true").nth(nth)
        grid.scroll_into_view_if_needed()
        expect(grid.locator("thead th").first).to_be_attached()  # Its mirror for screen readers comes a moment later.
        return grid

    def tour(self, until=None):
        """Open every page in the navigation before `until`, and every tab on it. Yields the name of each."""
        for link in self.page.get_by_test_id("stSidebarNavLink").all_inner_texts():
            title = link.splitlines()[-1]
            if title == until:
                return
            tabs = self.go(title).main.get_by_role("tab").all_inner_texts()
            yield title
            if self.page.locator(".wp-presenter").count():
                for step in self.page.locator(".wp-presenter > div > button").all()[1:]:
                    step.click()
                    yield f"{title}, {self.rest() and step.inner_text()}"
                self.click("Exit")
            for name in tabs[1:]:
                self.main.get_by_role("tab", name=name, exact=True).first.click()
                self.rest()
                yield f"{title}, {name}"

    def cells(self, nth=0):
        """What the nth table editor shows, row by row."""
        return [row.locator("td").all_text_contents() for row in self._grid(nth).locator("tbody tr").all()]

    def clipped_tables(self):
        """The first heading of each table that is wider than its place, and by how many pixels."""
        return self.main.evaluate(_CLIPPED)

    def overlapping_labels(self):
        """The labels of points on charts that run into another."""
        return self.main.evaluate(_OVERLAPS)

    def markdown_in_names(self):
        """The accessible names that still hold Markdown."""
        names = self.page.locator("[aria-label]").evaluate_all("all => all.map(one => one.ariaLabel)")
        return [name for name in names if re.search(r"\*\*|\\\W|:\w+\[|:material/", name)]

    def accessibility_faults(self, within=OURS):
        """What axe-core finds serious or critical in the elements that the selector `within` matches."""
        if not self.page.evaluate("'axe' in window"):
            self.page.add_script_tag(path=AXE)
        found = self.page.evaluate("within => axe.run(within, {resultTypes: ['violations']})", within)["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        return [f"{fault['id']}: {node['html'][:160]}" for fault in serious for node in fault["nodes"]]

    def screenshot(self, path, *, whole=True):
        """With `whole`, the window grows to fit the page."""
        size = self.page.viewport_size
        if whole:
            height = self.main.evaluate("main => main.scrollHeight")
            self.page.set_viewport_size({"width": size["width"], "height": min(max(height, size["height"]), 5000)})
            self.page.wait_for_timeout(400)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
        return self
