"""Small studies for tests."""

import dss
from dss.study.checks import check
from dss.study.loading import from_document


def table_study(rows, criteria, columns=None, **fields):
    """`rows` hold an option's name, then a figure for each criterion, unless `columns` says otherwise."""
    criteria = [{"value": {"better": "higher"}, "swing": 100} | criterion for criterion in criteria]
    columns = columns or ["option", *(criterion["name"] for criterion in criteria)]
    study = from_document({"table": {"columns": columns, "rows": rows}, "criteria": criteria, **fields})
    check(study)
    return study


def ranked(study):
    return dss.rank(study, dss.simulate(study))


def matrix(levels, swings, **criterion):
    """The ranking of options O0, O1, ... on criteria C0, C1, ..."""
    rows = [[f"O{index}", *map(float, row)] for index, row in enumerate(levels)]
    return ranked(table_study(rows, [{"name": f"C{c}", "swing": float(s)} | criterion for c, s in enumerate(swings)]))


def scores(ranking):
    return dict(zip(ranking.options, ranking.option_scores.tolist(), strict=True))
