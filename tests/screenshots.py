"""python tests/screenshots.py FOLDER [STUDY...]: every page and tab of the bundled studies, in light and dark."""

import re
import sys
import tempfile
from pathlib import Path

from driving import Server, Tab, chromium

from dss.study.bundled import bundled_paths


def main(folder, *studies):
    with chromium() as browser, tempfile.TemporaryDirectory() as home:
        for study in studies or bundled_paths():
            with Server(home, study) as server:
                tab = Tab(browser, server.url)
                if tab.button("Run").count():
                    tab.click("Run")
                for scheme in ("light", "dark"):
                    tab.page.emulate_media(color_scheme=scheme)
                    for number, place in enumerate(tab.visit(server.url).tour()):
                        tab.screenshot(
                            Path(folder, study, scheme, f"{number:02}-{re.sub(r'[^A-Za-z]+', '-', place)}.png")
                        )
                tab.context.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
