"""`dss report`, and what a report says of a simulation."""

import subprocess
import sys

import pytest
from reports import readers

import dss
from dss.common.files import file_stem
from dss.reports.formats import FORMATS, render

QUEUE = """
title: Desks
model: queue_network
run: {replications: 3, seed: 7}
parameters:
  horizon: 50
  sources: {customers: {gap: {distribution: exponential, mean: 1}, to: desk}}
  stations: {desk: {service: 0.9}}
options:
  - {name: One desk}
  - {name: Two desks, parameters: {stations.desk.servers: 2}}
criteria: [{name: Wait, metric: desk.wait, value: {better: lower}, swing: 100}]
"""


@pytest.fixture
def queue(tmp_path):
    (tmp_path / "queue.yaml").write_text(QUEUE)
    return tmp_path / "queue.yaml"


def test_one_run_writes_every_format_and_states_the_flags_that_changed_it(cli, queue, tmp_path):
    files = [tmp_path / "new folder" / f"report{suffix.upper()}" for suffix in FORMATS]
    outputs = [part for file in files for part in ("-o", file)]
    code, out, _ = cli("report", queue, "--seed", 4321, "--replications", 2, "--jobs", 1, *outputs)
    assert (code, out) == (0, "")
    assert sorted(files[0].parent.iterdir()) == sorted(files)
    texts = {suffix: readers.text(file.read_bytes(), suffix) for file, suffix in zip(files, FORMATS, strict=True)}
    assert f",4321,2,Weighpoint {dss.__version__}" in texts.pop(".csv")
    for text in texts.values():
        assert "Seed 4321" in text
        assert "Replications of each alternative 2" in text
        assert "than the study now states" not in text
    assert all(words in texts[".html"] for words in ("Servers: 2", "Set by the study", "Priority 1 Assumed"))


@pytest.mark.parametrize("name", ["report.docx", "report"])
def test_an_unknown_format_is_refused_before_anything_runs(cli, tmp_path, name):
    code, _, error = cli("report", "no such study", "-o", tmp_path / name)
    assert code == 2
    assert name in error
    assert ".html, .pdf, .pptx, .xlsx and .csv" in error


def test_a_report_never_replaces_the_table_that_it_is_made_from(cli, tmp_path):
    table = tmp_path / "data" / "results.csv"
    table.parent.mkdir()
    table.write_text("option,Cost\nA,1\nB,2\n")
    study = "table: data/results.csv\ncriteria: [{name: Cost, value: {better: lower}, swing: 1}]"
    (tmp_path / "study.yaml").write_text(study)
    code, _, error = cli("report", tmp_path / "study.yaml", "-o", table)
    assert (code, table.read_text()) == (2, "option,Cost\nA,1\nB,2\n")
    assert "own table" in error


def test_a_place_that_cannot_be_written_gets_one_message(cli, tmp_path):
    (tmp_path / "out" / "taken.csv").mkdir(parents=True)
    code, _, error = cli("report", "steel-published", "-o", tmp_path / "out" / "taken.csv")
    assert code == 2
    assert "cannot be written" in error
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["taken.csv"]


def test_stale_results_and_the_callers_cautions_are_in_the_summary(queue):
    study = dss.load(queue)
    results = dss.simulate(study, jobs=1)
    edited = study.changed(
        options=[study.options[0], {"name": "Two desks", "parameters": {"stations.desk.servers": 3}}]
    )
    text = readers.text(render(dss.rank(edited, results), ".html", ["Mind the gap."]), ".html")
    assert "Mind the gap. The results of Two desks were run with other parameters" in text


def test_csv_loads_no_library_of_another_format():
    script = (
        "import sys, dss; from dss.reports.formats import render; study = dss.load('steel-published');"
        "render(dss.rank(study, dss.simulate(study)), '.csv');"
        "print({'reportlab', 'pptx', 'xlsxwriter', 'jinja2', 'streamlit'} & {*sys.modules})"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(("title", "stem"), [("../Łódź: a/b?", "łódź-a-b"), ("***", "study"), ("x" * 200, "x" * 60)])
def test_a_title_gives_a_safe_file_name(title, stem):
    assert file_stem(title) == stem
