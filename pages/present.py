"""The decision as a presentation, from the question to the advice."""

from dss.dashboard.layout import tab
from dss.dashboard.room import slides
from dss.dashboard.shell import session

if session.view().editable:  # It may be on the projector while another window edits the study.
    tab.follow()
slides.present()
