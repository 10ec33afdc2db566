"""`dss analyse`: a command for each procedure of output analysis."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common, findings
from dss.cli.analyse_arguments import Source
from dss.common.errors import InputError, located

if TYPE_CHECKING:
    from dss.statistics.findings import Finding
    from dss.statistics.output.replications import Target

app = typer.Typer(help="Analyse the output of a study, or of a file.", no_args_is_help=True)


def _share(value: float) -> float:
    """95 and 0.95 both mean 95%."""
    return value if value < 1 else value / 100


Confidence = Annotated[
    float, typer.Option("--confidence", metavar="PERCENT", callback=_share, help="Of each interval.")
]
HalfWidth = Annotated[
    str, typer.Option("--half-width", help="The target: a number, or a share of the mean such as 5%.")
]
Against = Annotated[str | None, typer.Option("--against", metavar="DESIGN", help="Compare each with this one only.")]
Time = Annotated[str | None, typer.Option("--time", metavar="COLUMN", help="The file's column of times.")]
Weighted = Annotated[
    bool | None,
    typer.Option("--time-weighted/--observations", help="Whether each value holds until the next.", show_default=False),
]
Slice = Annotated[float | None, typer.Option("--interval", help="First average over slices of time this long.")]
Drop = Annotated[float, typer.Option("--warm-up", help="Drop everything up to this time.")]
Analysed = tuple["Finding", str, str]
"""A result, with the label and unit of what was measured."""


def procedure(name: str) -> Callable[[Callable[..., Analysed]], None]:
    """Make a command of a function of a `Source` and its own options, and show what it returns."""

    def register(analyse: Callable[..., Analysed]) -> None:
        file, *shared = inspect.signature(Source).parameters.values()
        own = list(inspect.signature(analyse).parameters.values())[1:]

        def command(**given: Any) -> None:
            options = {parameter.name: given.pop(parameter.name) for parameter in own}
            source = Source(**given)
            with located(source.file):
                finding, label, unit = analyse(source, **options)
            if source.plot:
                from dss.charts.output import pictures

                findings.write_plot(source.plot, finding.conclusion(unit), pictures(finding, label, unit))
            findings.show(finding, label, unit, json=source.json, steps=source.steps)

        parameters = [file, *own, *shared]
        command.__dict__["__signature__"] = inspect.Signature(parameters)
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        app.command(name, help=analyse.__doc__)(command)

    return register


@procedure("mean")
def mean(source: Source, confidence: Confidence = 95) -> Analysed:
    """The interval for each design's mean."""
    from dss.cli.analyse_inputs import designs
    from dss.statistics.output.means import estimate_means

    read = designs(source)
    return estimate_means(read.samples, confidence), read.label, read.unit


@procedure("percentiles")
def percentiles(
    source: Source,
    lower: Annotated[float, typer.Option("--lower", help="The lower percentile.")] = 25,
    upper: Annotated[float, typer.Option("--upper", help="The upper percentile.")] = 75,
    confidence: Confidence = 95,
) -> Analysed:
    """Each design's mean and percentiles, with their intervals."""
    from dss.cli.analyse_inputs import designs
    from dss.statistics.output.means import estimate_percentiles

    read = designs(source)
    return estimate_percentiles(read.samples, lower, upper, confidence), read.label, read.unit


@procedure("replications")
def replications(source: Source, half_width: HalfWidth = "5%", confidence: Confidence = 95) -> Analysed:
    """How many replications reach a target half-width."""
    from dss.cli.analyse_inputs import designs
    from dss.statistics.output.replications import replications_needed

    target, read = _target(half_width), designs(source)
    return replications_needed(read.samples, target, confidence), read.label, read.unit


@procedure("validate")
def validate(
    source: Source,
    real_mean: Annotated[float | None, typer.Option("--real-mean", help="The real system's mean.")] = None,
    matched: Annotated[
        str | None, typer.Option("--matched", metavar="COLUMN", help="Or its observations, matched row by row.")
    ] = None,
    shift: Annotated[float, typer.Option("--shift", help="The error to detect, in standard deviations.")] = 0.6,
    beta: Annotated[
        float, typer.Option("--beta", metavar="PERCENT", callback=_share, help="The target risk of missing it.")
    ] = 25,
    confidence: Confidence = 95,
) -> Analysed:
    """Test the model against the real system, with the risk that a wrong model passes."""
    from dss.cli.analyse_inputs import model_and_system
    from dss.statistics.output.validity import validate_mean

    if (real_mean is None) == (matched is None):
        raise InputError("give either --real-mean NUMBER, or --matched COLUMN for the system's own observations.")
    read, model, system = model_and_system(source, matched)
    real = system if real_mean is None else real_mean
    return validate_mean(model, real, shift=shift, risk=beta, confidence=confidence), read.label, read.unit


@procedure("paired")
def paired(source: Source, against: Against = None, confidence: Confidence = 95) -> Analysed:
    """Compare designs that ran on common random numbers, as a study's options do."""
    from dss.cli.analyse_inputs import designs
    from dss.experiments.pairing import compare_designs

    read = designs(source)
    return compare_designs(read, paired=True, against=against, confidence=confidence), read.label, read.unit


@procedure("independent")
def independent(source: Source, against: Against = None, confidence: Confidence = 95) -> Analysed:
    """Compare designs that ran on separate random numbers, by Welch's test."""
    from dss.cli.analyse_inputs import designs
    from dss.experiments.pairing import compare_designs

    read = designs(source)
    return compare_designs(read, paired=False, against=against, confidence=confidence), read.label, read.unit


@procedure("factorial")
def factorial(
    source: Source,
    factors: Annotated[
        list[str] | None,
        typer.Option("--factor", help="A file's column, or a study's altered setting as KEY=VALUE; repeat."),
    ] = None,
    confidence: Confidence = 95,
) -> Analysed:
    """Effects of two to six factors, from a replicated two-level design."""
    from dss.cli.analyse_inputs import experiment
    from dss.statistics.designs.factorial import factorial_effects

    read = experiment(source, factors or [])
    return factorial_effects(read.factors, read.responses, confidence, paired=read.numbered), read.label, read.unit


@procedure("autocorrelation")
def autocorrelation(
    source: Source,
    lags: Annotated[int | None, typer.Option("--lags", help="Default: 40, or a quarter of the run if less.")] = None,
    lag: Annotated[int, typer.Option("--lag", help="The lag of the scatter plot.")] = 1,
    warm_up: Drop = 0,
    interval: Slice = None,
    time: Time = None,
    time_weighted: Weighted = None,
    confidence: Confidence = 95,
) -> Analysed:
    """Whether successive observations are independent."""
    from dss.cli.analyse_inputs import series
    from dss.statistics.output.correlation import correlogram

    read = series(source, time, time_weighted).evenly(interval).after(warm_up)
    common.warn(*read.slice_notes())
    return correlogram(read.values, lags=lags, lag=lag, confidence=confidence), read.name, read.unit


@procedure("warm-up")
def warm_up(
    source: Source,
    window: Annotated[
        int | None, typer.Option("--window", help="Points either side. Default: 10, or a quarter if less.")
    ] = None,
    blocks: Annotated[int, typer.Option("--blocks", help="How many blocks to give levels for.")] = 10,
    interval: Slice = None,
    time: Time = None,
    time_weighted: Weighted = None,
) -> Analysed:
    """Welch's plot, and the warm-up that MSER-5 suggests."""
    from dss.cli.analyse_inputs import series
    from dss.statistics.output.warm_up import find_warm_up

    read = series(source, time, time_weighted)
    return find_warm_up(read, window=window, interval=interval, blocks=blocks), read.name, read.unit


@procedure("batch-means")
def batch_means(
    source: Source,
    warm_up: Drop = 0,
    size: Annotated[
        int | None, typer.Option("--size", help="Default: a tenth of the run, or more if it is slow to change.")
    ] = None,
    half_width: HalfWidth = "5%",
    interval: Slice = None,
    time: Time = None,
    time_weighted: Weighted = None,
    confidence: Confidence = 95,
) -> Analysed:
    """The interval for a steady-state mean, from long runs."""
    from dss.cli.analyse_inputs import series
    from dss.statistics.output import batch_means

    target, read = _target(half_width), series(source, time, time_weighted)
    found = batch_means.batch_means(
        read, warm_up=warm_up, size=size, interval=interval, target=target, confidence=confidence
    )
    return found, read.name, read.unit


def _target(text: str) -> "Target":
    from dss.statistics.output.replications import Target

    try:
        return Target(float(text.strip().removesuffix("%")), relative=text.strip().endswith("%"))
    except ValueError:
        raise InputError(
            "write a number such as 2.5, or a share of the mean such as 5%.", f"--half-width {text}"
        ) from None
