"""Reports downloaded from the dashboard, and the HTML one opened with no network."""

from reports import readers
from reports.studies import AWKWARD, awkward, ranked

import dss
from dss.reports.formats import FORMATS
from dss.wording import sentences


def test_every_report_downloads_and_the_web_page_works_offline(serve, visit, browser, tmp_path):
    ranking = ranked(awkward())
    dss.save(ranking.study, tmp_path / "study.yaml")
    tab = visit(serve(tmp_path / "study.yaml").url + "/summary")
    files = {suffix: tab.download(kind.label, tmp_path) for suffix, kind in FORMATS.items()}
    for suffix, file in files.items():
        assert file.name == f"b-x-b-report{suffix}"
        assert suffix == ".csv" or sentences.headline(ranking) in readers.text(file.read_bytes(), suffix)

    with browser.new_context(offline=True) as context:
        page, troubles = context.new_page(), []
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: troubles.append(dialog.message))
        page.on("request", lambda request: request.url.startswith("http") and troubles.append(request.url))
        page.goto(files[".html"].as_uri(), timeout=90_000)
        charts = page.locator(".chart")
        page.wait_for_function("() => [...document.querySelectorAll('.chart')].every(c => c.querySelector('.ytick'))")
        assert sorted(charts.first.locator(".ytick").all_text_contents()) == sorted(AWKWARD)
        charts.first.locator(".bars .point").first.hover(force=True)
        assert "points" in charts.first.locator(".hovertext").text_content()
        with page.expect_download() as saving:
            page.get_by_text("Save the study file").click()
        saving.value.save_as(tmp_path / "again.yaml")
    assert dss.load(tmp_path / "again.yaml") == dss.load(tmp_path / "study.yaml")
    assert troubles == []
