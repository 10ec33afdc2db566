"""The sections that say what the findings rest on: assumptions, the study record, and how to repeat the run."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dss.charts.tables import option_cell
from dss.charts.text_table import Cell, TextTable
from dss.common.files import file_stem
from dss.common.formatting import counted, percent, words
from dss.decision.ranking import Ranking
from dss.models.parameters import Setting, settings
from dss.reports.content import provenance
from dss.reports.content.blocks import TABLE_ROWS, Block, Panels, Points, Prose, Section, Table, option_table
from dss.study.alternatives import Alternative, alternatives, model_of, overlap
from dss.study.checks import warnings
from dss.study.record import Record
from dss.study.schema import Study


def assumptions(ranking: Ranking) -> Section:
    """Where the results come from, what each option and future sets, and which parameters are assumed."""
    study, notes = ranking.study, ranking.study.record or Record()
    every = alternatives(study) if study.model else []
    simplified = [f"{item.text} ({words(item.kind)})" if item.kind else item.text for item in notes.simplifications]
    lists = [
        Points(title, items)
        for title, items in (
            ("Assumptions", notes.assumptions),
            ("Simplifications", simplified),
            ("The model's warnings", warnings(study)),
        )
        if items
    ]
    blocks: list[Block] = [*_prose("About the study", study.description), *_prose("Source", study.source), *lists]
    blocks += [*_options(ranking, every), *_futures(study, every)]
    if study.table:
        finding, context = "The results were supplied as a table, and are taken as given.", ""
    elif study.model is None:
        finding, context = "Every score is the group's judgement.", ""
    else:
        model = model_of(study)
        finding, context = f"The results come from a simulation: {model.title or words(model.name)}.", model.description
        blocks += _shared_parameters(study, every[0])
    about = [Points("About the study", [study.description])] if study.description else []
    panels = [*lists, *about][:2]
    return Section("Assumptions", finding, context, blocks, [Panels(panels)] if panels else [])


def record(study: Study) -> Section | None:
    """All of the record but its assumptions and simplifications, which have a section of their own."""
    notes = study.record or Record()
    blocks: list[Block] = [
        *_prose("Background", notes.background),
        *([Points("Objectives", notes.objectives)] if notes.objectives else []),
        *_prose("Plan", notes.plan),
        *_table(
            "Scope",
            ["Component", "Included", "Reason"],
            ([s.component, _yes(s.included), s.reason] for s in notes.scope),
        ),
        *_table(
            "Level of detail",
            ["Component", "Detail", "Included", "Comment"],
            ([d.component, d.detail, _yes(d.included), d.comment] for d in notes.detail),
        ),
        *_table("Review", ["Check", "Done", "Note"], ([c.item, _yes(c.done), c.note] for c in notes.review)),
        *_table(
            "Changes",
            ["Date", "Author", "Change", "Reason", "Impact"],
            ([c.date, c.author, c.change, c.reason, c.impact] for c in notes.changes),
        ),
    ]
    done = sum(check.done for check in notes.review)
    context = f"Review: {done} of {counted(len(notes.review), 'check')} done." if notes.review else ""
    return (
        Section("Study record", "What the study set out to do, and what it covers.", context, blocks)
        if blocks
        else None
    )


def reproduction(ranking: Ranking, study: Study, date: str, maker: str) -> Section:
    """What was run, and the command that repeats it."""
    results, file = ranking.results, f"{file_stem(study.title)}.yaml"
    fewest, most = min(map(len, results.runs.values())), max(map(len, results.runs.values()))
    facts = {"Study": study.title, "Fingerprint of the study": provenance.fingerprint(study)}
    if study.table:
        facts["Results"] = f"{study.table.source or 'A table in the study'}, {counted(len(study.table.rows), 'row')}"
    elif study.model:
        model = model_of(study)
        facts |= {"Model": f"{model.title or words(model.name)}, version {model.version}", "Seed": str(results.seed)}
    facts |= {
        "Size": ", ".join(
            [counted(len(study.options), "option")]
            + [counted(len(study.futures), "future")] * bool(study.futures)
            + [counted(results.sample_count, "sampled future")] * bool(results.sample_count)
            + [counted(len(study.criteria), "criterion", "criteria")]
        ),
        "Replications of each alternative": f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}",
        "Written": f"{date}, by {maker}",
        "Command": f"dss report {file} -o report.pdf",
    }
    blocks: list[Block] = [*_table("What was run", ["Item", "Value"], map(list, facts.items()))]
    failures = [Points("Failed replications", results.failure_notes())] if results.failures else []
    finding = f"The same study{', seed' if study.model else ''} and release give the same figures."
    context = f"The study file, {file}, is inside the HTML report and attached to the PDF."
    if not provenance.enclosable(study):
        context = "The study's table is too large to travel inside a report. Keep the study file with this one."
    return Section("Reproducing", finding, context, [*blocks, *failures], blocks)


def _prose(title: str, text: str) -> list[Prose]:
    return [Prose(title, text.strip())] if text.strip() else []


def _table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Cell | str]], note: str = "") -> list[Table]:
    """The table without its empty columns, or none if nothing is left beside the first."""
    every = list(rows)
    kept = [column for column in range(len(headings)) if any(row[column] for row in every)]
    content = TextTable([headings[c] for c in kept], [[row[c] for c in kept] for row in every])
    return [Table(title, content, note)] if len(kept) > 1 else []


def _yes(flag: bool) -> str:
    return "Yes" if flag else "No"


def _options(ranking: Ranking, every: list[Alternative]) -> list[Table]:
    options, own = ranking.study.options, {alternative.option: alternative for alternative in every}
    rows: Iterable[list[Cell | str]] = (
        [option_cell(ranking, o), options[o].note, _set_by(options[o].parameters, own.get(options[o].name))]
        for o in ranking.order[:TABLE_ROWS]
    )
    found = _table("The options", ["Option", "Description", "Settings"], rows)
    return [option_table(table.title, table.content, len(options)) for table in found]


def _futures(study: Study, every: list[Alternative]) -> list[Table]:
    own = {alternative.future: alternative for alternative in every}
    rows = (
        [
            f.name,
            "" if f.probability is None else percent(f.probability),
            f.note,
            _set_by(f.parameters, own.get(f.name)),
        ]
        for f in study.futures
    )
    return _table("The futures", ["Future", "Probability", "Description", "Settings"], rows)


def _set_by(written: Mapping[str, Any], alternative: Alternative | None) -> str:
    """What an option or a future sets, in the model's own words."""
    if alternative is None:
        return ""
    parts = []
    for setting in settings(alternative.parameters):
        if keys := [key for key in written if overlap(key, setting.key)]:
            # A list of records is shown only as a count, which would hide what a dotted key changes in it.
            inner = [f"{words(key)}: {json.dumps(written[key])}" for key in keys if len(key) > len(setting.key)]
            parts += inner if inner and setting.kind == "structure" else [f"{setting.label}: {setting.shown}"]
    return "; ".join(parts)


def _shared_parameters(study: Study, alternative: Alternative) -> list[Table]:
    """Whatever no option or future sets, and is not sampled."""
    varied = {key for part in (study.options, study.futures) for item in part for key in item.parameters}
    varied |= set(study.uncertainties)
    shared = (s for s in settings(alternative.parameters) if not any(overlap(key, s.key) for key in varied))
    rows = ([s.label, s.shown, _basis(s, study)] for s in shared if s.value not in (None, "", (), [], {}))
    note = (
        "Published figures come from the model's source. Assumed ones are the model's own, where the source has none."
    )
    return _table("Parameters that all options share", ["Parameter", "Value", "Basis"], rows, note)


def _states(written: Mapping[str, Any], key: str) -> bool:
    """Whether a parameter is written down, and not left at its default inside a group that is."""
    for name, value in written.items():
        if key.startswith(f"{name}.") and isinstance(value, Mapping):
            if _states(value, key.removeprefix(f"{name}.")):
                return True
        elif overlap(str(name), key):
            return True
    return False


def _basis(setting: Setting, study: Study) -> str:
    if _states(study.parameters, setting.key):
        return "Set by the study"
    return setting.origin.capitalize()
