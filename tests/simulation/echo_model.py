"""A plug-in that returns its own parameters, so that a test can see what each replication was given."""

from typing import Literal

from pydantic import model_validator

import dss


class Stage(dss.Parameters):
    staff: int = dss.parameter(2, ge=1)
    time: dss.Duration = dss.parameter({"distribution": "gamma", "mean": 2, "cv": 0.5})


class Settings(dss.Parameters):
    choice: float = 0
    rate: float = dss.parameter(1, gt=0, le=10)
    floor: float = 0
    cap: int | None = None
    rule: Literal["first", "last"] = "first"
    delay: dss.Duration = dss.parameter({"distribution": "weibull", "shape": 2, "scale": 1})
    profile: tuple[float, ...] = (1, 2, 3)
    stages: dict[str, Stage] = dss.parameter({"desk": {}})

    @model_validator(mode="after")
    def _ordered(self):
        if self.floor + self.choice > self.rate:
            raise ValueError("the floor is above the rate.")
        return self


class Echo(dss.Model):
    name = "echo"
    parameters = Settings
    metrics = tuple(map(dss.Metric, "rate cap last delay shape second staff time cv noise".split()))  # noqa: SIM905

    def replicate(self, p, streams, trace):
        desk = p.stages["desk"]
        given = {"rate": p.rate, "cap": p.cap, "last": p.rule == "last", "second": p.profile[1], "staff": desk.staff}
        given |= {"delay": p.delay.expected(), "shape": getattr(p.delay, "shape", None), "time": desk.time.expected()}
        return given | {"cv": getattr(desk.time, "cv", None), "noise": streams.generator("noise").random()}
