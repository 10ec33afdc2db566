"""The study record: what the study is for, what its model leaves out, and who checked it."""

from typing import Literal

from pydantic import Field

from dss.common.validation import Schema

SimplificationKind = Literal[
    "minor component", "rare event", "submodel", "aggregation", "random variable", "fewer rules"
]


class Scope(Schema):
    """A part of the real system, and whether the model has it."""

    component: str
    included: bool = True
    reason: str = ""


class Detail(Schema):
    """A detail of a component, and whether the model has it."""

    component: str
    detail: str = ""
    included: bool = True
    comment: str = ""


class Simplification(Schema):
    """Something that is known, but was left out or made simpler on purpose."""

    text: str
    kind: SimplificationKind | None = None


class Check(Schema):
    """An item of the review checklist."""

    item: str
    done: bool = False
    note: str = ""


class Change(Schema):
    """A change to the model's specification."""

    date: str = ""
    author: str = ""
    reason: str = ""
    change: str = ""
    impact: str = ""


class Record(Schema):
    """What the study is for, its conceptual model, and its review."""

    background: str = ""
    objectives: tuple[str, ...] = ()
    plan: str = Field(default="", description="Expected benefits, data needs, schedule, cost and people.")
    scope: tuple[Scope, ...] = ()
    detail: tuple[Detail, ...] = ()
    assumptions: tuple[str, ...] = ()
    simplifications: tuple[Simplification, ...] = ()
    review: tuple[Check, ...] = ()
    changes: tuple[Change, ...] = ()


CHECKLIST = tuple(
    Check(item=item)
    for item in (
        "Validity: the modeller trusts the conceptual model to be accurate enough for the objectives.",
        "Credibility: the client trusts it too.",
        "Utility: it will help with the decision.",
        "Feasibility: it can be built with the data and the time at hand.",
        "Someone outside the team has reviewed the model.",
        "The model's logic has been walked through, step by step.",
        "An event trace of a few entities has been checked by hand.",
        "A run with means in place of distributions gives what was expected.",
        "Runs with extreme inputs behave sensibly.",
        "Results have been compared with the real system, or judged by people who know it.",
        "The warm-up and the number of replications have been justified.",
    )
)
"""The review that a record starts from."""
