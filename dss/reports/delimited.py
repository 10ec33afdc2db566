"""CSV: a row for each alternative, best first, with the advice on each."""

import csv
import io

from dss.common.formatting import with_unit
from dss.reports.content.report import MAKER, Report
from dss.wording import sentences

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write(report: Report) -> bytes:
    """UTF-8 with a byte order mark, without which Excel misreads accents."""
    ranking, futures = report.ranking, bool(report.study.futures)
    places = {option: index for index, option in enumerate(ranking.options)}
    headings = [
        "rank",
        "option",
        *["future"] * futures,
        "score",
        *["probability", "option rank", "option score"] * futures,
    ]
    for scale in ranking.scales:
        headings += [with_unit(f"{scale.name}: level", scale.unit), f"{scale.name}: value", f"{scale.name}: weight"]
    advice, noise = report.decision.advice, report.decision.noise
    about = {"advice": report.words.recommendation, "verdict": advice.verdict}
    about |= {"cautions": " ".join(report.all_cautions), "covers": " ".join(advice.covers)}
    rows: list[list[object]] = [[*headings, "remark", "study", "seed", "replications", "version", "chance", *about]]
    for row in ranking.rows:
        o, f = places[row.option], ranking.futures.index(row.future)
        overall = [ranking.probabilities[f], ranking.option_ranks[o], ranking.option_scores[o]]
        cells: list[object] = [row.rank, row.option, *[row.future] * futures, row.score, *overall * futures]
        for figures in zip(row.levels, row.values, ranking.weights, strict=True):
            cells += figures
        run: list[object] = [ranking.results.seed, len(ranking.results.runs[row.pair]), MAKER]
        run += [noise and float(noise.chance[o]), *about.values()]
        rows.append([*cells, sentences.remark(ranking, row.option), report.study.title, *run])
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
    return f"{cell:.15g}" if isinstance(cell, float) else cell
