"""Every format of every shape of study, read back with other libraries."""

import base64
import csv
import functools
import io
import itertools
import re

import pytest
from reports import readers
from reports.studies import AWKWARD, SHAPES, made, ranked, stakeholders

import dss
from dss.common import limits
from dss.reports.formats import FORMATS, render
from dss.study.yaml_reader import read_yaml
from dss.wording import sentences

DOCUMENTS = [".html", ".pdf", ".pptx", ".xlsx"]


@functools.cache
def ranking_of(shape):
    return ranked(SHAPES[shape]())


@functools.cache
def file_of(shape, suffix):
    return render(ranking_of(shape), suffix)


@functools.cache
def text_of(shape, suffix):
    return readers.text(file_of(shape, suffix), suffix)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_study_has_a_report(shape, suffix):
    ranking, text = ranking_of(shape), text_of(shape, suffix)
    assert suffix == ".csv" or sentences.headline(ranking) in text
    listed = ranking.order[:30] if suffix == ".pptx" else ranking.order
    assert all(ranking.options[o] in text for o in listed)
    assert dss.__version__ in text
    assert not re.search(r"\b(None|nan|inf)\b", text)


@pytest.mark.parametrize("suffix", DOCUMENTS)
def test_documents_say_the_same_things(suffix):
    ranking, text = ranking_of("everything"), text_of("everything", suffix)
    told = [f"We recommend {ranking.leader}.", "Ruled out by a hard limit: Wait.", sentences.across_futures(ranking)]
    told += ["Tides do not matter", "One kind of cargo", "Fingerprint of the study"]
    if suffix != ".pptx":
        told += ["Too good to be true.", "Returns diminish.", "through 50 at 40", "easy is worth 100", "Gales"]
        told += ["It has been since spring.", "Clear the backlog", "Six weeks", "Never short", "From the logbook"]
        told += ["Walked through in May", "Longer queues"]
    assert [words for words in told if words not in text] == []


@pytest.mark.parametrize("suffix", DOCUMENTS)
def test_text_that_looks_like_markup_is_shown_as_typed(suffix):
    text = text_of("awkward", suffix)
    assert all(words in text for words in [*AWKWARD, "<r>a & b</r>", "{=2+2}", "<i>$</i>"])


def test_no_name_becomes_an_element_of_the_web_page():
    tags = readers.WebPage(file_of("awkward", ".html")).tags
    names = [tag for tag, _ in tags]
    assert (names.count("script"), names.count("i"), names.count("r")) == (2, 0, 0)
    addresses = [value for _, attributes in tags for key, value in attributes.items() if key in ("src", "href")]
    assert all(address.startswith(("#", "data:")) for address in addresses)


def test_no_name_becomes_a_formula_in_the_workbook_or_behind_a_chart():
    charts = [
        s.chart for slide in readers.slides(file_of("awkward", ".pptx")).slides for s in slide.shapes if s.has_chart
    ]
    for content in (file_of("awkward", ".xlsx"), charts[0].part.chart_workbook.xlsx_part.blob):
        cells = [cell for sheet in readers.workbook(content) for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells if cell.value in (*AWKWARD, "{=2+2}")} == {"s"}
        assert {*AWKWARD} <= {cell.value for cell in cells}


def test_csv_is_a_plain_table_whose_scores_add_up():
    rows = list(csv.DictReader(io.StringIO(file_of("awkward", ".csv").decode("utf-8-sig"))))
    assert len(rows) == 16
    assert {row["option"] for row in rows} == {"'=1+1", *AWKWARD[1:]}
    assert [int(row["rank"]) for row in rows] == list(range(1, 17))
    for row in rows:
        values, weights = ([float(x) for name, x in row.items() if name.endswith(end)] for end in ("value", "weight"))
        assert float(row["score"]) == pytest.approx(sum(v * w for v, w in zip(values, weights, strict=True)))


def test_csv_leaves_negative_numbers_as_numbers():
    study = made("AB", ["Cost"], table={"columns": ["option", "Cost"], "rows": [["-A", -5], ["@B", 2]]})
    rows = list(csv.reader(io.StringIO(render(ranked(study), ".csv").decode("utf-8-sig"))))
    assert [row[:4] for row in rows[1:]] == [["1", "'-A", "100", "-5"], ["2", "'@B", "0", "2"]]


@pytest.mark.parametrize("shape", SHAPES)
def test_nothing_on_a_slide_overlaps_or_leaves_it(shape):
    assert_tidy(readers.slides(file_of(shape, ".pptx")))


def test_slides_stay_tidy_when_every_name_is_as_long_as_it_may_be():
    names = [f"{number} {'Wide words ' * 18}".strip() for number in range(4)]
    study = made(names, names, names, title=names[0], stakeholders=stakeholders(names, names))
    assert_tidy(readers.slides(render(ranked(study), ".pptx")))


def assert_tidy(deck):
    for slide in deck.slides:
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(0 <= a < c <= deck.slide_width and 0 <= b < d <= deck.slide_height for a, b, c, d in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert min(min(a[2], b[2]) - max(a[0], b[0]), min(a[3], b[3]) - max(a[1], b[1])) < 100, (
                slide.shapes.title.text
            )


def test_the_ranking_slide_is_a_native_chart_of_the_scores():
    ranking = ranking_of("awkward")
    slides = readers.slides(file_of("awkward", ".pptx")).slides
    plot = next(shape for slide in slides for shape in slide.shapes if shape.has_chart).chart.plots[0]
    *parts, totals = (series.values for series in plot.series)
    scores = [ranking.score(option) for option in plot.categories]
    assert scores == sorted(scores, reverse=True)
    assert [sum(row) for row in zip(*parts, strict=True)] == pytest.approx(scores) == list(totals)


def test_the_pdfs_contents_point_to_their_pages_and_its_font_is_embedded():
    file = readers.pdf(file_of("everything", ".pdf"))
    cover = " ".join(file.pages[0].extract_text().split())
    assert len(file.outline) == 10
    for entry in file.outline:
        page = file.get_destination_page_number(entry)
        assert entry.title.upper() in file.pages[page].extract_text()
        assert f"{entry.title} {page + 1}" in cover
    fonts = [font.get_object() for font in file.pages[1]["/Resources"]["/Font"].values()]
    assert any("Lato" in font["/BaseFont"] and "/FontFile2" in font["/FontDescriptor"] for font in fonts)


def test_the_pdf_says_when_it_lacks_a_script():
    text = readers.text(render(ranked(made(["Αθήνα", "Київ", "Hà Nội", "東京", "אב"], ["Cost"])), ".pdf"), ".pdf")
    assert all(name in text for name in ("Αθήνα", "Київ", "Hà Nội", "東京", "[U+05D0][U+05D1]", "fonts lack"))
    assert "fonts lack" not in text_of("awkward", ".pdf")


@pytest.mark.parametrize("suffix", [".pdf", ".pptx", ".xlsx"])
def test_text_longer_than_a_page_is_no_obstacle(suffix):
    study = made(["W" * 200, "B"], ["Cost", "Output"], title="W" * 200, question="Why? " * 900)
    study["criteria"][0]["rationale"] = "Because. " * 900 + "The end."
    assert ("Because. Because." if suffix == ".pptx" else "The end.") in readers.text(
        render(ranked(study), suffix), suffix
    )


def test_the_study_inside_a_report_gives_its_scores_again_even_after_a_trial():
    trial = ranking_of("everything").reweighted({"Cost": 3})
    page = render(trial, ".html")
    assert "These swings are a trial" in readers.text(page, ".html")
    assert "trial" not in text_of("everything", ".html")
    link = next(attributes for _, attributes in readers.WebPage(page).tags if "download" in attributes)
    saved = base64.b64decode(link["href"].partition(",")[2])
    assert readers.pdf(render(trial, ".pdf")).attachments[link["download"]] == [saved]
    assert ranked(read_yaml(saved.decode(), "saved").data).option_scores == pytest.approx(trial.option_scores)


def test_what_is_left_out_of_a_large_study_is_said(monkeypatch):
    assert "Showing the first 50 of 500." in text_of("500 options", ".pdf")
    assert "Showing the first 30 of 500." in text_of("500 options", ".pptx")
    monkeypatch.setattr(limits, "REPORT_STUDY_CELLS", 3)
    page = render(ranking_of("one criterion"), ".html")
    assert "too large to travel" in readers.text(page, ".html")
    assert not any("download" in attributes for _, attributes in readers.WebPage(page).tags)
