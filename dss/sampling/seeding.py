"""Starts NumPy's generators from a seed, the number of a replication and a stream's name.

Each is the generator of `SeedSequence(seed, spawn_key=(replication, key))`, where the key is a digest of the name.
"""

import functools
import hashlib
from typing import Any

import numpy as np
from numpy.random import PCG64, Generator, SeedSequence
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import NDArray

Words = NDArray[np.uint32]

_POOL = 4
_LEFT, _RIGHT, _HALF = np.uint32(0xCA01F9DD), np.uint32(0x4973F715), np.uint32(16)


def generator(seed: int, replication: int, name: str) -> Generator:
    """The generator of one stream, at its start."""
    return Generator(PCG64(_sequence(_words(seed, _POOL) + _words(replication, 1) + _key(name))))


def seeds(seed: int, replication: int, names: tuple[str, ...]) -> NDArray[np.uint64]:
    """For each name, the four words that start its `generator`. For many names this is much quicker.

    `SeedSequence` mixes in the seed and the replication once. The last steps of its method (O'Neill's `seed_seq_fe`)
    are then taken for all names together: mixing in their keys, and hashing the pool into a generator's state.
    """
    shared = _words(seed, _POOL) + _words(replication, 1)
    pools = _sequence(shared).pool[_TWICE]
    for keys in _hashed_keys(names, len(shared)):
        pools = _LEFT * pools - keys
        pools ^= pools >> _HALF
    return _hashed(pools, _OUTPUT).view(np.uint64)


def seeded(words: NDArray[np.uint64]) -> Generator:
    """The generator that a row of `seeds` starts."""
    return Generator(PCG64(_State(words)))  # type: ignore[arg-type]


class _State(ISeedSequence):
    def __init__(self, state: NDArray[np.uint64]) -> None:
        self._state = state

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> NDArray[np.uint64]:
        return self._state


def _sequence(words: list[int]) -> Any:
    """Given a seed and a spawn key, `SeedSequence` is slow to put these words together."""
    return SeedSequence(np.array(words, np.uint32))


@functools.lru_cache(maxsize=64)
def _words(whole: int, least: int) -> list[int]:
    """The 32-bit words of a number, lowest first."""
    if (whole := int(whole)) < 0:
        raise ValueError("a seed or the number of a replication cannot be negative.")
    return [whole >> 32 * place & 0xFFFFFFFF for place in range(max(least, -(-whole.bit_length() // 32)))]


@functools.lru_cache(maxsize=4096)
def _key(name: str) -> list[int]:
    return _words(int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest()), 2)


@functools.lru_cache(maxsize=64)
def _hashed_keys(names: tuple[str, ...], earlier: int) -> list[Words]:
    """For each word of a key that follows `earlier` words, what it takes from the pool of each name."""
    keys = np.array([_key(name) for name in names], np.uint32).reshape(-1, 2)
    factors = (_factors(0x43B0D7E5, 0x931E8875, _POOL * (earlier + word), _POOL) for word in range(2))
    return [np.tile(_RIGHT * _hashed(keys[:, [word]], each), 2) for word, each in enumerate(factors)]


def _factors(first: int, ratio: int, skipped: int, count: int) -> tuple[Words, Words]:
    """The constants before and after each of `count` successive hashes."""
    series = np.array([first * pow(ratio, skipped + step, 2**32) % 2**32 for step in range(count + 1)], np.uint32)
    return series[:-1], series[1:]


def _hashed(words: Words, factors: tuple[Words, Words]) -> Words:
    hashed: Words = (words ^ factors[0]) * factors[1]
    return hashed ^ hashed >> _HALF


_TWICE = np.arange(2 * _POOL) % _POOL
_OUTPUT = _factors(0x8B51F9DD, 0x58F38DED, 0, 2 * _POOL)
