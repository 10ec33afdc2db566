"""The page that plays one replication of an option, or of two on the same random numbers."""

from collections.abc import Sequence

import streamlit as st

from dss.common import plotting
from dss.common.errors import InputError
from dss.dashboard import navigation
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import player, show
from dss.dashboard.workshop.one_run import choose_run
from dss.simulation.runner import Progress, trace_run
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.samples import at_sample
from dss.study.schema import Study

_ALONE = ""


def draw() -> None:
    """Selectors for the runs, and the player."""
    session.need_model()
    view = session.view()
    study, ranking = view.study, view.scored
    if not navigation.has_replay(study):
        show.info("This model has no replay. The page Simulate has its pictures of one run.")
        navigation.link("simulate", "See one run")
        return
    names, futures = [option.name for option in study.options], [future.name for future in study.futures]
    key = f"replay:{view.revision.study}"
    with st.container(horizontal=True):
        first = st.selectbox("Option", names, names.index(ranking.leader) if ranking else 0, key=f"{key}:option")
        others = [_ALONE, *(name for name in names if name != first)]
        second = st.selectbox("Beside it", others, format_func=lambda name: name or "Nothing", key=f"{key}:other")
        future = st.selectbox("Future", futures, key=f"{key}:future") if futures else None
        sample, replication = choose_run(study, key)
    every = view.remember("replay alternatives", lambda: {(a.option, a.future): a for a in alternatives(study)})
    chosen = [every[name, future] for name in (first, second) if name != _ALONE]
    inputs = (study.model, study.uncertainties, study.run, names, chosen, sample, replication)
    with st.container():  # The player keeps its place, and so its time, whether or not progress is shown.
        playlist = jobs.ensure(
            "replay",
            inputs,
            "Recording the run",
            lambda progress: record(study, chosen, replication, sample, progress),
        )
        if playlist is None and (job := jobs.find("replay")) and job.running:
            playlist = st.session_state.get(f"{key}:shown")
    if playlist is not None:
        st.session_state[f"{key}:shown"] = playlist
        player.play(playlist, key)
        _captions(playlist.runs)


def _captions(runs: Sequence[player.Run]) -> None:
    own = [run.replay.caption for run in runs]
    captions = (
        own[:1] if len(set(own)) == 1 else [f"{run.title}: {run.replay.caption}" for run in runs if run.replay.caption]
    )
    shared = "Both options meet the same random numbers. " * (len(runs) > 1)
    show.text(*captions, f"{shared}One replication shows how the system works, not which option is best.", quiet=True)


def record(
    study: Study, chosen: Sequence[Alternative], replication: int, sample: int, progress: Progress
) -> player.Playlist:
    """Run one traced replication of each alternative, as it was run for the study's results."""
    model, colours = model_of(study), plotting.colours(option.name for option in study.options)
    runs = []
    for done, alternative in enumerate(chosen):
        progress(done, len(chosen))
        _, trace = trace_run(study, alternative, replication, sample=sample)
        replay = model.replay(at_sample(study, alternative, sample).parameters, trace)
        if replay is None:
            raise InputError(f"the model gives no replay of '{alternative.option}'. Choose another option.")
        runs.append(player.Run(alternative.option, colours[alternative.option], replay))
    return player.Playlist(runs)
