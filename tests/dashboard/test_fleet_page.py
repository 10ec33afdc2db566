"""A fleet edited in its tables, with everything that refers to a material following its new name."""

from dss.study.alternatives import base_parameters
from dss.workspace.store import Store

NEW = -1


def test_materials_and_vessels_are_edited_in_tables(serve, visit):
    tab = visit(f"{serve('cement-works').url}/fleet", height=1100)
    tab.sees("With every time at its mean")
    tab.edit_cell(1, 0, "fly ash").edit_cell(NEW, 0, "coal").sees("Not saved yet: coal, Yard: fill this in")
    tab.edit_cell(3, 2, 60000).edit_cell(3, 3, "uniform 20 to 30").sees("Only one may be left out")
    tab.edit_cell(3, 1, 30).sees("the plant stops for")
    tab.tab("Fleet").edit_cell(0, 2, 500000).sees("fits no yard")

    study = Store().study(Store().current())
    assert [(route.key, round(route.share, 9)) for route in base_parameters(study).routes()] == [
        ("clinker", 0.45),
        ("fly ash", 0.2),
        ("gypsum", 0.05),
        ("coal", 0.3),
    ]
    assert "materials.fly ash.share" in study.uncertainties
