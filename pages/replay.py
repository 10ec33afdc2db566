"""Watch one replication of an option, or of two side by side."""

from dss.dashboard.widgets import show
from dss.dashboard.workshop import replay

show.title(
    "Replay",
    "This is one of the replications behind the study's results, run again with a record of every event. Drag the "
    "drawing to move it, and point at anything for details.",
)
replay.draw()
