"""The value tree, the value functions, judged scores and hard limits."""

from dss.charts.values import value_tree
from dss.common.formatting import counted
from dss.dashboard import navigation
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import criteria, value_functions

view = session.view()
study = view.study
show.title(
    "Criteria and values",
    "A criterion is something that the group cares about. Its value function turns a level, such as 3 days, into a "
    "value from 0 to 100, and is flat beyond its ends. An option whose mean breaks a hard limit, in any future, is "
    "ruled out whatever its score.",
)
if study.criteria:
    limits = f" and {counted(len(study.limits), 'hard limit')}" if study.limits else ""
    show.answer(f"The options are judged on {counted(len(study.criteria), 'criterion', 'criteria')}{limits}.")
else:
    show.answer("There are no criteria yet.", "Name one in the table, and choose what measures it.")

tab = show.tabs("values", "Criteria", *["Value functions", "Judged scores", "Hard limits"] * bool(study.criteria))
if tab == "Criteria":
    if study.criteria:
        show.chart(value_tree(study))
    criteria.table()
elif tab == "Value functions":
    value_functions.editor()
elif tab == "Judged scores":
    criteria.judged_scores()
else:
    criteria.limits()
with show.errors():
    show.text(*(view.agreed.notes if view.agreed else ()), quiet=True)
navigation.link("weights", "Next: weights")
