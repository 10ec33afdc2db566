"""SciPy's scrambled Sobol points, without the import of `scipy.stats`, which takes longer than many whole runs.

The direction numbers are Joe and Kuo's (2008), read from SciPy's own file; the scramble is Matoušek's (1998), a random
linear matrix and a digital shift. A test holds the points equal to those of `scipy.stats.qmc.Sobol`.
"""

import functools
from pathlib import Path

import numpy as np
import scipy
from numpy.typing import NDArray

BITS = 30
_DIRECTIONS = Path(scipy.__file__).parent / "stats" / "_sobol_direction_numbers.npz"


@functools.lru_cache(maxsize=8)
def sobol_points(dimensions: int, count: int, seed: int) -> NDArray[np.float64]:
    """[point, dimension], strictly inside the unit cube. A longer sequence starts with the shorter one."""
    try:
        points = _scrambled(_direction_numbers(dimensions), count, seed) / 2**BITS
    except (OSError, KeyError):  # The file is not a public part of SciPy, and may move.
        from scipy.stats import qmc

        points = qmc.Sobol(dimensions, bits=BITS, rng=seed).random_base2((count - 1).bit_length())[:count]
    return np.asarray(points + 0.5 ** (BITS + 1))


def _scrambled(directions: NDArray[np.int64], count: int, seed: int) -> NDArray[np.int64]:
    generator, powers = np.random.default_rng(seed).spawn(1)[0], 1 << np.arange(BITS)
    shift = generator.integers(2, size=directions.shape, dtype=np.uint32) @ powers
    matrices = np.tril(generator.integers(2, size=(*directions.shape, BITS), dtype=np.uint32)) | np.eye(BITS, dtype=int)
    digits = (directions[..., None] // powers[::-1]) % 2
    mixed = (digits @ matrices.transpose(0, 2, 1)) % 2 @ powers[::-1]
    # In Gray code order, each point is the one before it, with one direction number added digit by digit.
    steps = np.arange(1, count)
    changed = np.log2(steps & -steps).astype(int)
    return np.asarray(np.bitwise_xor.accumulate(np.vstack([shift, mixed.T[changed]])))


@functools.cache
def _direction_numbers(dimensions: int) -> NDArray[np.int64]:
    """[dimension, bit], by the recurrence of Bratley and Fox (1988)."""
    with np.load(_DIRECTIONS) as file:
        polynomials, starts = file["poly"][1:dimensions].tolist(), file["vinit"][1:dimensions].tolist()
    rows = [[1] * BITS]
    for polynomial, start in zip(polynomials, starts, strict=True):
        degree = polynomial.bit_length() - 1
        row = start[:degree]
        while len(row) < BITS:
            terms = (row[-back] << back for back in range(1, degree + 1) if polynomial >> (degree - back) & 1)
            row.append(functools.reduce(int.__xor__, terms, row[-degree]))
        rows.append(row)
    return np.asarray(np.array(rows) << np.arange(BITS)[::-1])
