"""A plug-in whose answers are known, and which leaves a line in a file for every replication that it runs."""

import os
import time
from typing import Literal

import dss


class Settings(dss.Parameters):
    x: float = dss.parameter(0.0, ge=-100, le=100)
    y: int = dss.parameter(0, ge=-100, le=100)
    kind: Literal["plain", "fancy"] = "plain"
    shift: float = 0.0
    sd: float = dss.parameter(1.0, ge=0)
    shared_sd: float = 0.0
    stream: str = "noise"
    sleep: float = 0.0
    log: str = ""
    fault: Literal["none", "raise", "nan", "word", "missing", "nothing", "die"] = "none"
    faulty: tuple[int, ...] = ()
    parent: int = 0


class Toy(dss.Model):
    name = "toy"
    parameters = Settings
    metrics = (dss.Metric("level"), dss.Metric("hill"), dss.Metric("cost"))

    def replicate(self, p, streams, trace):
        if p.sleep:
            time.sleep(p.sleep)
        if p.log:
            with open(p.log, "a") as log:  # noqa: PTH123
                print(os.getpid(), p.x, streams.replication, file=log)
        noise = p.sd * streams.generator(p.stream).normal() if p.sd else 0.0
        if p.shared_sd:
            noise += p.shared_sd * streams.generator("shared").normal()
        # The top of the hill is at x = 3 + shift, y = -2, fancy.
        hill = 90 - (p.x - 3 - p.shift) ** 2 - (p.y + 2) ** 2 + 5 * (p.kind == "fancy") + noise
        metrics = {"level": p.x + noise, "hill": hill, "cost": p.x}
        if p.fault == "die" and os.getpid() != p.parent:
            os._exit(1)
        if streams.replication not in p.faulty:
            return metrics
        if p.fault == "raise":
            raise ZeroDivisionError("no luck")
        wrong = {"nan": metrics | {"hill": float("nan")}, "word": metrics | {"hill": "high"}, "missing": {"level": 1}}
        return wrong.get(p.fault)
