"""The study record: what the study is for, what its model leaves out, and who checked it."""

from typing import Literal

from pydantic import Field

from dss.validation import Schema


class Scope(Schema):
    component: str
    included: bool = True
    reason: str = ""


class Detail(Schema):
    component: str
    detail: str = ""
    included: bool = True
    comment: str = ""


class Simplification(Schema):
    text: str
    kind: (
        Literal["minor component", "rare event", "submodel", "aggregation", "random variable", "fewer rules"] | None
    ) = None


class Check(Schema):
    """An item of the review checklist."""

    item: str
    done: bool = False
    note: str = ""


class Change(Schema):
    date: str = ""
    author: str = ""
    reason: str = ""
    change: str = ""
    impact: str = ""


class Record(Schema):
    background: str = ""
    objectives: tuple[str, ...] = ()
    plan: str = Field(default="", description="Expected benefits, data needs, schedule, cost and people.")
    scope: tuple[Scope, ...] = ()
    detail: tuple[Detail, ...] = ()
    assumptions: tuple[str, ...] = ()
    simplifications: tuple[Simplification, ...] = ()
    review: tuple[Check, ...] = ()
    changes: tuple[Change, ...] = ()
