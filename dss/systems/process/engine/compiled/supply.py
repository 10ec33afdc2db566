"""Keeps the kernel supplied with draws: which streams it draws itself, and the blocks of the others from NumPy."""

from collections.abc import Iterator
from itertools import accumulate, repeat
from typing import Any

from dss.sampling import Streams, seeding
from dss.sampling.distributions import Constant, Discrete, Floats, Uniform
from dss.systems.process.engine import draws
from dss.systems.process.engine.compiled import state
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Stream, Tables

_KERNEL_BLOCK = 64
_MOST_SEGMENTS = 16


class Supply:
    """One model's tables of `streams` and `segments`. A run on means takes all its values from NumPy."""

    def __init__(self, tables: Tables, means: bool) -> None:
        self._tables, self._names = tables, tuple(stream.name for stream in tables.streams)
        self._spans: dict[int, slice] = {}
        self._blocks: dict[int, Iterator[Floats]] = {}
        rows: list[dict[str, Any]] = []
        segments: list[dict[str, float]] = []
        self.draws = 0
        for index, stream in enumerate(tables.streams):
            start, own = self.draws, [] if means else _segments(stream)
            self.draws += _KERNEL_BLOCK if own else draws.block_size(stream)
            rows.append({"start": start, "next": self.draws if own else start, "end": self.draws})
            if own:
                rows[-1] |= {"segments": len(segments), "segments_end": len(segments) + len(own)}
                rows[-1]["summed"] = stream.rates is not None
                segments += own
            else:
                self._spans[index] = slice(start, self.draws)
        self.streams, self.segments = state.STREAM.table(rows), state.SEGMENT.table(segments)

    def start(self, s: State, streams: Streams) -> None:
        """Seed every stream, and draw the first block of those that NumPy draws."""
        s.seeds[:] = seeds = seeding.seeds(streams.seed, streams.replication, self._names)
        for index, span in self._spans.items():
            stream, size = self._tables.streams[index], span.stop - span.start
            drawn = (
                streams.blocks(stream.name, stream.quantity, size)
                if streams.means
                else map(stream.quantity.sample, repeat(seeding.seeded(seeds[index])), repeat(size))
            )
            self._blocks[index] = blocks = draws.values(drawn, stream, self._tables.period)
            s.draws[span] = next(blocks)

    def refill(self, s: State) -> None:
        """Draw the next block of each stream that has run out."""
        for index in (s.streams["next"] == s.streams["end"]).nonzero()[0].tolist():
            span = self._spans[index]
            s.streams["next"][index], s.draws[span] = span.start, next(self._blocks[index])


def _segments(stream: Stream) -> list[dict[str, float]]:
    match stream.quantity:
        case Constant(value=value):
            return [{"low": value}]
        case Uniform(low=low, high=high):
            return [{"low": low, "width": high - low}]
        case Discrete(values=values, probabilities=chances) if len(values) <= _MOST_SEGMENTS:
            return [{"low": low, "bound": bound} for low, bound in zip(values, accumulate(chances), strict=True)]
    return []
