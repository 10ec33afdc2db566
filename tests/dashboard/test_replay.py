"""The player against the trace of the same run, and a plug-in that brings its own editor, replay and files."""

import numpy as np
import pytest
from drawing import level, seek
from playwright.sync_api import expect

import dss
from dss.dashboard.widgets.player import CHANGES_IN_A_WINDOW, Playlist, Run
from dss.simulation.runner import trace_run
from dss.study.alternatives import alternatives

PLUGIN = """
import dss

class Settings(dss.Parameters):
    inflow: float = dss.parameter(2, "Inflow")

def read(data, name):
    return dss.ModelFile("From a file", {"inflow": float(data)}, criteria=["volume"])

class Tank(dss.Model):
    name, parameters, metrics = "tank", Settings, [dss.Metric("volume")]
    editor = dss.Editor("Tank design")

    def replicate(self, parameters, streams, trace):
        return {"volume": 10 * parameters.inflow}

    def replay(self, parameters, trace):
        filling = dss.Level("tank", [0, 10], [0, 10 * parameters.inflow], "t", continuous=True)
        return dss.Replay(dss.Diagram([dss.Node("tank", shape="tank")]), 10, "hours", [filling])

    def file_formats(self):
        return [dss.FileFormat("Tank", (".tank",), read, lambda p, title: {".tank": b"%g" % p.inflow})]

    def edit(self, written, save):
        import streamlit as st
        st.button("Double the inflow", on_click=save, args=[{"inflow": 2 * written["inflow"]}])
"""


def test_two_fleets_play_side_by_side_and_show_the_stock_of_their_traces(serve, visit):
    study = dss.load("steel")
    chosen = alternatives(study)[:2]
    stocks = [trace_run(study, each)[1].table("stock") for each in chosen]
    tab = visit(f"{serve('steel').url}/replay")
    tab.choose("Option", chosen[0].option).choose("Beside it", chosen[1].option)
    expect(tab.main.locator(".wp-run")).to_have_count(2)
    yard = tab.main.locator("[data-shape=tank]").first.get_attribute("data-name")

    def agrees(time):
        traced = [np.interp(time, stock["time"], stock.iloc[:, 1]) for stock in stocks]
        return [level(tab, yard, run) for run in (0, 1)] == pytest.approx(traced, rel=1e-9)

    for time in (123.4, 0.9 * stocks[0]["time"].max(), 40):  # The second is several windows on.
        seek(tab, time)
        assert agrees(time)
    player = tab.main.locator(".wp-replay")
    player.get_by_role("button", name="Play").click()
    tab.page.wait_for_function("document.querySelector('.wp-replay').dataset.time > 42")
    player.get_by_role("button", name="Pause").click()
    assert agrees(float(player.get_attribute("data-time")))
    assert player.locator(".wp-thing").count() >= 4 and tab.accessibility_faults(".wp-replay") == []


def test_a_plug_in_has_an_editor_a_replay_and_files(serve, visit, tmp_path):
    (plugin := tmp_path / "tank.py").write_text(PLUGIN)
    (file := tmp_path / "big.tank").write_text("7")
    (study := tmp_path / "first.yaml").write_text("model: tank\n")
    tab = (
        visit(serve(study, "--plugin", plugin).url)
        .go("Studies")
        .tab("Open a file")
        .upload(file)
        .click("Open the study")
    )
    tab.click("Double the inflow")
    assert tab.download("Tank", tmp_path).read_text() == "14"
    assert level(seek(tab.go("Replay"), 2.5), "tank") == 35


def test_a_window_stays_small_however_long_the_run():
    times = np.arange(100_000.0)
    moves = [dss.Move(f"job {time}", time, time + 1.5, "a") for time in times]
    replay = dss.Replay(dss.Diagram([dss.Node("a")]), len(times), "hours", [dss.Level("a", times, times)], moves)
    playlist = Playlist([Run("Long", "", replay)])
    for time in (0, 54_321.5, len(times)):
        data = playlist.data(time)
        (run,), window = data["runs"], data["window"]
        assert window["start"] <= time <= window["end"]
        assert len(run["moves"]) + len(run["levels"][0]["times"]) < 2.1 * CHANGES_IN_A_WINDOW
        assert {move[0] for move in run["moves"]} >= {move.thing for move in moves if move.start <= time < move.end}
