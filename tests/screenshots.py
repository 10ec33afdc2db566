"""python tests/screenshots.py FOLDER [STUDY...]: every page and tab of the bundled studies, in light and dark.

It also prints whatever on them looks like an identifier, a missing value or an unrounded number, clipped tables,
labels that overlap, Markdown in accessible names, and what axe-core finds serious.
"""

import re
import sys
import tempfile
from pathlib import Path

from driving import Server, Tab, chromium

from dss.study.bundled import bundled_paths

RAW = re.compile(r"\b(?:[a-z]+_[a-z_]+|None|nan|inf|NaN|\d+\.\d{6,}|\d(?:\.\d+)?e[+-]\d+)\b")
ICONS = "[data-testid=stIconMaterial], [role=img][translate=no]"


def main(folder, *studies):
    with chromium() as browser, tempfile.TemporaryDirectory() as home:
        for study in studies or bundled_paths():
            with Server(home, study) as server:
                tab = Tab(browser, server.url)
                if tab.button("Run").count():
                    tab.click("Run")
                for number, place in enumerate(tab.visit(server.url).tour()):
                    if raw := set(RAW.findall(tab.text)) - set(tab.main.locator(ICONS).all_inner_texts()):
                        print(f"{study}, {place}: {' '.join(sorted(raw))}", flush=True)
                    faults = [*tab.clipped_tables(), *tab.overlapping_labels(), *tab.markdown_in_names()]
                    if faults := faults + tab.accessibility_faults()[:3]:
                        print(f"{study}, {place}: {faults}", flush=True)
                    name = f"{number:02}-{re.sub(r'[^A-Za-z]+', '-', place).strip('-')}.png"
                    for scheme in ("dark", "light"):
                        tab.page.emulate_media(color_scheme=scheme)
                        tab.screenshot(Path(folder, study, scheme, name))
                tab.context.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
