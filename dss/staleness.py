"""The released import path of `dss.results.staleness.match`."""

from dss.results.staleness import match

__all__ = ["match"]
