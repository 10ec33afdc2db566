"""The pages give the advice that `dss.decide` gives, and a judged range typed on one of them reaches it."""

import dss
from dss.study.loading import from_document
from dss.wording.advice import word_advice


def judged(score):
    criteria = [{"name": "Support", "swing": 100, "scores": {"North": score, "South": 50}}]
    options = [{"name": "North"}, {"name": "South"}]
    return from_document({"options": options, "criteria": criteria, "caveat": "Only two people were asked."})


def test_a_range_typed_as_a_score_changes_the_advice_on_every_page(serve, visit, tmp_path):
    dss.save(judged(60), tmp_path / "study.yaml")
    url = serve(tmp_path / "study.yaml").url
    tab = visit(f"{url}/summary")
    tab.sees("We recommend North.")
    tab.visit(f"{url}/values").tab("Judged scores").edit_cell(0, 1, "40 to 80")
    words = word_advice(dss.decide(judged([40, 80])))
    assert words.verdict == "Open"
    for page in ("ranking", "sensitivity", "summary"):
        tab.visit(f"{url}/{page}").sees(words.answer).sees(words.caveat)
    for sentence in (words.noise, *words.covers):
        tab.sees(sentence)
