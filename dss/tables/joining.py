"""Several files' results as one table, and the checks on the whole of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from dss.common.errors import InputError
from dss.common.formatting import counted, listing, shortened
from dss.common.limits import NAME_LENGTH
from dss.tables.contents import KEYS, Contents
from dss.tables.grid import name_key, tidy_name
from dss.tables.questions import Question


def own_names(files: Sequence[str]) -> list[str]:
    """The option that each file would be: its name without suffixes, or its folder's where the names are alike."""
    paths = [PurePosixPath(file.replace("\\", "/")) for file in files]
    stems = [path.stem.removesuffix(".SummaryStats") or path.name for path in paths]
    folders = [path.parent.name for path in paths]
    both = [f"{folder}/{stem}" for folder, stem in zip(folders, stems, strict=True)]
    for names in (stems, folders, both, [path.name for path in paths], list(files)):
        if all(map(str.strip, names)) and len(set(map(name_key, names))) == len(names):
            return [shortened(tidy_name(name), NAME_LENGTH // 2) for name in names]
    twice = Counter(map(name_key, files)).most_common(1)[0][0]
    raise InputError("two files have this name, or it is given twice. Give each file once, under its own name.", twice)


def joined(parts: list[Contents], names: list[str]) -> Contents:
    """The results of all the files. Options of one name in several files are told apart by their files."""
    if len(parts) == 1:
        return parts[0]
    first = parts[0]
    _check_alike(parts)
    spelling = {name_key(column): column for part in parts[::-1] for column in part.frame.columns}
    for part in parts:
        own = {column: spelling[name_key(column)] for column in part.frame.columns}
        if len(set(own.values())) == len(own):
            part.frame, part.metrics = part.frame.rename(columns=own), [own[metric] for metric in part.metrics]
            part.deviations = {own[metric]: each for metric, each in part.deviations.items()}
            part.units = {own[metric]: unit for metric, unit in part.units.items()}
    numbered = all("replication" in part.frame for part in parts)
    frames = [part.frame.drop(columns=[] if numbered else ["replication"], errors="ignore") for part in parts]
    frame = pd.concat(frames, ignore_index=True)
    files = np.repeat(np.arange(len(parts)), [len(part.frame) for part in parts])
    notes = [*_by_file(parts, [part.notes for part in parts]), *_uneven_metrics(parts)]
    questions = list(dict.fromkeys(question for part in parts for question in part.questions))[:5]
    options = frame["option"].astype(str)
    shared = pd.Series(files).groupby(options).transform("nunique") > 1
    keys = [key for key in KEYS if key in frame]
    if shared.any() and len(keys) > 1 and not frame.duplicated(keys).any():
        notes.append("Options of the same name in several files were taken as one, since no run comes twice.")
    elif shared.any():
        own_name = pd.Series(np.array(names)[files])
        lone = options.groupby(files).transform("nunique") == 1
        options = options.where(~shared, own_name.where(lone, own_name + ": " + options))
        text = f"'{frame['option'][shared].iloc[0]}' is in several files, and was taken as an option for each."
        questions.append(Question(f"{text} If they are runs of one option, put them in one file."))
    frame["option"] = options
    return replace(
        first,
        layout=" + ".join(dict.fromkeys(part.layout for part in parts)),
        source=listing(_short_names([part.source for part in parts]), 3),
        frame=frame[[*keys, *(column for column in frame if column not in keys)]],
        metrics=list(dict.fromkeys(metric for part in parts for metric in part.metrics)),
        files=len(parts),
        rows=np.zeros(len(frame), dtype=np.intp),
        units={column: unit for part in parts for column, unit in part.units.items()},
        counts=_stacked(parts, [part.counts for part in parts]) if any(p.counts is not None for p in parts) else None,
        deviations={
            metric: _stacked(parts, [part.deviations.get(metric) for part in parts])
            for metric in dict.fromkeys(metric for part in parts for metric in part.deviations)
        },
        notes=notes,
        questions=questions,
    )


def _short_names(files: list[str]) -> list[str]:
    names = [PurePosixPath(file).name for file in files]
    return names if len(set(names)) == len(names) else files


def _check_alike(parts: list[Contents]) -> None:
    first = parts[0]
    units: dict[str, tuple[str, str]] = {}
    for part in parts:
        if not set(map(name_key, part.metrics)) & set(map(name_key, first.metrics)):
            message = f"it has no metric in common with {first.source}. Give files that hold the same results."
            raise InputError(message, part.source)
        if ("future" in part.frame, bool(part.roles.sample)) != ("future" in first.frame, bool(first.roles.sample)):
            raise InputError(f"only one of this and {first.source} has futures. Give them to both.", part.source)
        for metric, unit in part.units.items():
            known, source = units.setdefault(name_key(metric), (unit, part.source))
            if name_key(known) != name_key(unit):
                raise InputError(
                    f"'{metric}' is in {unit} here, but in {known} in {source}. Use one unit.", part.source
                )


def _by_file(parts: list[Contents], notes: list[list[str]]) -> list[str]:
    """Each note once, with its files' names unless all have it."""
    sources: dict[str, list[str]] = {}
    for part, own in zip(parts, notes, strict=True):
        for note in own:
            sources.setdefault(note, []).append(part.source)
    return [note if len(files) >= len(parts) else f"{listing(files, 3)}: {note}" for note, files in sources.items()]


def _uneven_metrics(parts: list[Contents]) -> list[str]:
    uses = Counter(metric for part in parts for metric in part.metrics)
    lacking = [f"'{metric}'" for metric, count in uses.items() if count < len(parts)]
    return [f"Only some of the files have {listing(lacking, 4)}."] if lacking else []


def _stacked(parts: list[Contents], arrays: list[np.ndarray | None]) -> np.ndarray:
    pairs = zip(parts, arrays, strict=True)
    return np.concatenate([np.full(len(part.frame), np.nan) if each is None else each for part, each in pairs])


def check_runs(contents: Contents) -> None:
    """Refuse a run that comes twice, keep run numbers only where they pair the options, and remark on unequal runs."""
    if contents.roles.sample:
        _keep_shared_samples(contents)
    frame = contents.frame
    groups = frame.groupby(contents.alternatives, sort=False, observed=True)
    if "replication" in frame:
        _refuse_repeat(contents)
        own = contents.roles.replication
        if (
            own
            and name_key(own) != "replication"
            and groups.ngroups > 1
            and not frame["replication"].duplicated().any()
        ):
            if frame["replication"].dtype == float:
                contents.keep(np.argsort(frame["replication"].to_numpy(), kind="stable"))
            contents.frame = contents.frame.drop(columns="replication")
    sizes = groups.size()
    if sizes.min() != sizes.max():
        fewest, most = (" in ".join(np.array(pick, ndmin=1)) for pick in (sizes.idxmin(), sizes.idxmax()))
        counts = f"'{fewest}' has {counted(int(sizes.min()), 'replication')}, and '{most}' has {sizes.max():,}"
        contents.notes.append(f"The options have unequal replications: {counts}.")


def _refuse_repeat(contents: Contents) -> None:
    frame = contents.frame
    for position in np.flatnonzero(frame.duplicated([*contents.alternatives, "replication"]))[:1]:
        label, row = frame["replication"].iloc[position], contents.rows[position]
        shown = "with no number" if pd.isna(label) else f"{label:.15g}" if isinstance(label, float) else label
        where = f"{contents.source}{f', row {row}' if row else ''}, column '{contents.roles.replication}'"
        message = f"'{frame['option'].iloc[position]}' has replication {shown} twice. Remove one row, or renumber it."
        raise InputError(message, where)


def _keep_shared_samples(contents: Contents) -> None:
    frame = contents.frame
    alternatives = frame.groupby(contents.alternatives, observed=True).ngroups
    shared = (frame.groupby("replication")["option"].transform("size") == alternatives).to_numpy()
    if shared.all():
        return
    if 2 * shared.sum() > len(frame):
        lost = frame["replication"][~shared].nunique(dropna=False)
        contents.notes.append(f"Samples that not every option meets were left out: {lost:,}.")
        contents.keep(np.flatnonzero(shared))
        return
    roles = contents.roles
    text = f"The options do not meet the same values of '{roles.sample}', so these were taken as replications."
    contents.questions.append(Question(f"{text} For a fair comparison, run every option in the same samples."))
    roles.replication, roles.sample, roles.uncertainties = roles.sample, None, []
