"""Random quantities, and the named streams that they are drawn from."""

from dss.sampling.distributions import Distribution, Duration, Quantity, quantity
from dss.sampling.streams import Streams

__all__ = ["Distribution", "Duration", "Quantity", "Streams", "quantity"]
