"""The home page: the open study, the gallery, and ways to start another."""

from dss.dashboard.widgets import show
from dss.dashboard.workshop import gallery, new_study

show.title("Weighpoint", "Set out options, simulate them, ask the room what matters, and see how firm the ranking is.")
with show.errors():  # A study whose plug-in is not loaded must not bar the way to the others.
    gallery.open_study()
tabs = {
    "Gallery": gallery.bundled,
    "Saved": gallery.saved,
    "New from a model": new_study.from_model,
    "New from a table": new_study.from_table,
    "Open a file": new_study.from_file,
}
tabs[show.tabs("studies", *tabs)]()
