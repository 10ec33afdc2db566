"""The study record, its review, and the runs that verify its model."""

from dss.dashboard.analyst import record, record_checks
from dss.dashboard.widgets import show

VIEWS = {
    "Record": record.sections,
    "Review": record.review,
    "Means": record_checks.means,
    "Extremes": record_checks.extremes,
    "Event trace": record_checks.trace,
}

show.title(
    "Record and checks",
    "The record says what the study is for and what its model leaves out. It is saved with the study and printed in "
    "reports. The checks show whether the program does what was meant; to compare it with the real system, use "
    "Output analysis.",
)
VIEWS[show.tabs("record", *VIEWS)]()
