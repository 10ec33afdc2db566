"""Reports, exports, the study's history, and the links that let people in."""

from dss.common.formatting import counted
from dss.dashboard.room import downloads, exports, history, links
from dss.dashboard.shell import session
from dss.dashboard.shell.messages import when
from dss.dashboard.widgets import show

view = session.view()
show.title(
    "Reports and history",
    "Every edit is saved as it is made. Reports use the saved weights, so keep a slider experiment first if you want "
    "it in them.",
)
show.answer(
    f"Everything is saved: {counted(view.revision.number, 'revision')}, the last on {when(view.revision.made)}."
)
tab = show.tabs("share", "Reports", "History", "Links")
if tab == "Reports":
    show.heading("The study")
    exports.study_files()
    show.heading("Reports")
    downloads.reports(session.need_agreed())
elif tab == "History":
    history.panel()
else:
    links.panel()
