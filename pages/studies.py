"""The home page: the open study, the gallery, and ways to start another."""

from dss.dashboard import show
from dss.dashboard.workshop import gallery, starting

show.title("Weighpoint", "Set out options, simulate them, ask the room what matters, and see how firm the ranking is.")
with show.errors():  # A study whose plug-in is not loaded must not bar the way to the others.
    gallery.open_study()
tabs = {
    "Gallery": gallery.bundled,
    "Saved": gallery.saved,
    "New from a model": starting.from_model,
    "New from a table": starting.from_table,
    "Open a file": starting.from_file,
}
tabs[show.tabs("studies", *tabs)]()
