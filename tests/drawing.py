"""Drives the canvas and the replay with the mouse, by the names on the drawing."""

from itertools import pairwise

from playwright.sync_api import expect

_HALF_WAY = """line => {
    const {x, y} = line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM());
    return {x, y};
}"""


class Canvas:
    def __init__(self, tab):
        self.tab, self.mouse = tab, tab.page.mouse
        self.board = tab.main.locator(".wp-board").first

    def node(self, name):
        return self.board.locator(f'.wp-node[data-name="{name}"]')

    def link(self, source, target):
        return self.board.locator(f'.wp-link[data-source="{source}"][data-target="{target}"]')

    def tool(self, name):
        self.tab.main.locator(".wp-canvas").get_by_role("button", name=name, exact=True).click()
        self.tab.rest()
        return self

    def add(self, kind, across, down):
        """Drag a part from the toolbar to shares of the drawing's width and height."""
        return self._drag(self.tab.main.get_by_role("button", name=f"Add {kind}", exact=True), self._spot(across, down))

    def click(self, across, down):
        self.mouse.click(*self._spot(across, down))
        self.tab.rest()
        return self

    def move(self, name, across, down):
        return self._drag(self.node(name).locator(".wp-shape"), self._spot(across, down))

    def connect(self, *names):
        """Drag from each node's dot to the next node."""
        for source, target in pairwise(names):
            self._drag(self.node(source).locator(".wp-handle"), _middle(self.node(target).locator(".wp-shape")))
        return self

    def select(self, name):
        self.mouse.click(*_middle(self.node(name).locator(".wp-shape")))
        return self.tab.rest()

    def select_link(self, source, target):
        spot = self.link(source, target).locator(".wp-line").evaluate(_HALF_WAY)
        self.mouse.click(spot["x"], spot["y"])
        return self.tab.rest()

    def _spot(self, across, down):
        box = self.board.bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def _drag(self, start, end):
        self.mouse.move(*_middle(start))
        self.mouse.down()
        self.mouse.move(*end, steps=3)
        self.mouse.up()
        self.tab.rest()
        return self


def seek(tab, time):
    """Type a time into the replay's clock, and wait until that moment is drawn."""
    tab.main.locator(".wp-run").first.wait_for()
    clock = tab.main.get_by_role("spinbutton", name="Time", exact=True)
    clock.fill(str(time))
    clock.press("Enter")
    expect(tab.main.locator(".wp-stage")).not_to_have_attribute("data-loading", "")
    return tab.rest()


def level(tab, node, run=0):
    """The level that a node of the replay shows."""
    return float(tab.main.locator(".wp-run").nth(run).locator(f'[data-name="{node}"]').get_attribute("data-level"))


def _middle(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
