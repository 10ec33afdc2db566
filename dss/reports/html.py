"""HTML: one file with the dashboard's own charts, which needs no network."""

import base64

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from dss.common.files import file_stem
from dss.common.resources import ASSETS
from dss.reports.content.report import MAKER, Report


def write(report: Report) -> bytes:
    """The report as one web page."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    page = environment.get_template("reports/report.html").render(
        report=report,
        maker=MAKER,
        stem=file_stem(report.study.title),
        icon=(ASSETS / "icon.svg").read_bytes(),
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()
