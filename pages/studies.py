"""The home page."""

from dss.dashboard import session, show

show.title("Studies")
show.answer(session.desk().study.title)
