"""Two-level designs (full factorials, regular fractions, Plackett-Burman): choosing one, and what it confounds.

A regular design of 2^b runs has 2^b − 1 contrasts, each the product of some of b base columns. A contrast is written as
a bit mask of those columns, so multiplying two is exclusive or.
"""

import functools
import itertools
import operator
import string
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.common.formatting import counted
from dss.common.limits import SCREENING_FACTORS, SCREENING_RUNS

Term = tuple[int, ...]
"""A main effect or an interaction, as the positions of its factors."""
Integers = NDArray[np.int64]

LETTERS = "".join(letter for letter in string.ascii_uppercase + string.ascii_lowercase if letter not in "Ii")
"""Factors' short names. By custom, I is kept for the identity."""
PLACKETT_BURMAN = (12, 20, 24, 28, 36, 40, 44, 48, 56)
"""The numbers of runs for which a Plackett-Burman design is built."""
_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII")
_LONGEST_WORD = len(_ROMAN) - 1
_BEAM = 12


class Design(ABC):
    """A balanced, orthogonal design in which every factor has two levels."""

    matrix: Integers
    """[run, factor] as −1 and 1."""
    terms: list[Term]
    """The terms whose effects the design estimates, main effects first."""
    generators: dict[int, Term]
    """For each factor whose column is a product of others, those others."""
    resolution: int | None
    """Main effects are confounded with interactions of no fewer than this less one factors. None if nothing is."""

    @property
    def runs(self) -> int:
        return len(self.matrix)

    @property
    def factors(self) -> int:
        return int(self.matrix.shape[1])

    def column(self, term: Term) -> Integers:
        """The product of the columns of a term's factors."""
        return np.asarray(self.matrix[:, term].prod(axis=1))

    def aliases(self, term: Term) -> list[Term]:
        """The other terms, of up to three factors, that the design cannot tell from `term` at all."""
        return []

    @abstractmethod
    def describe(self) -> str:
        """The design's name, as in "full factorial of 8 runs"."""

    @abstractmethod
    def confounding(self) -> str:
        """What the design cannot tell apart, in a sentence."""

    def sentence(self) -> str:
        """The design, and what it confounds."""
        return f"The design is a {self.describe()}. {self.confounding()}"


class PlackettBurman(Design):
    """An orthogonal design for main effects alone, whose runs are a multiple of four (Plackett and Burman, 1946)."""

    def __init__(self, matrix: Integers) -> None:
        self.matrix, self.generators, self.resolution = matrix, {}, 3
        self.terms = [(factor,) for factor in range(self.factors)]

    def describe(self) -> str:
        return f"Plackett-Burman design of {self.runs:,} runs"

    def confounding(self) -> str:
        return "It estimates main effects only, and each carries a part of any interaction between other factors."


class Fraction(Design):
    """A full factorial or a regular fraction of one, in standard order: the first factor alternates fastest.

    Each factor's column is one of `contrasts`, times one of `signs`.
    """

    def __init__(self, contrasts: tuple[int, ...], signs: tuple[int, ...]) -> None:
        self.contrasts = contrasts
        runs = np.arange(1 << max(contrasts).bit_length())
        self.matrix = np.where(np.bitwise_count(~runs[:, None] & contrasts) % 2, np.negative(signs), signs)
        self.terms = self._named_terms()
        base = [contrasts.index(1 << bit) for bit in range(self.runs.bit_length() - 1)]
        self.generators = {
            factor: tuple(other for bit, other in enumerate(base) if contrast >> bit & 1)
            for factor, contrast in enumerate(contrasts)
            if factor not in base
        }
        words = _products(contrasts, self.runs)[1:, 0]
        self.resolution = int(np.flatnonzero(words)[0]) + 1 if words.any() else None

    def _contrast(self, term: Term) -> int:
        return functools.reduce(operator.xor, (self.contrasts[factor] for factor in term), 0)

    def _named_terms(self) -> list[Term]:
        """The term that each contrast is named after: its shortest, then its first in the alphabet."""
        named: dict[int, Term] = {0: ()}
        for factor in reversed(range(self.factors)):
            for contrast, rest in list(named.items()):
                product = contrast ^ self.contrasts[factor]
                if product not in named or len(rest) < len(named[product]):
                    named[product] = (factor, *rest)
        return sorted(named.values(), key=lambda term: (len(term), term))[1:]

    def aliases(self, term: Term) -> list[Term]:
        return [other for other in self._short_terms.get(self._contrast(term), ()) if other != term]

    @cached_property
    def _short_terms(self) -> dict[int, list[Term]]:
        found = defaultdict(list)
        for order in (1, 2, 3):
            for term in itertools.combinations(range(self.factors), order):
                found[self._contrast(term)].append(term)
        return found

    def describe(self) -> str:
        if self.resolution is None:
            return f"full factorial of {self.runs:,} runs"
        fraction = f"2^({self.factors}−{len(self.generators)})"
        return f"{fraction} fraction of {self.runs:,} runs, resolution {_ROMAN[self.resolution]}"

    def confounding(self) -> str:
        if self.resolution is None:
            return "No effect is confounded with another."
        if self.resolution == 3:
            return "Main effects are confounded with two-factor interactions."
        if self.resolution == 4:
            return "Main effects are clear of two-factor interactions, but those are confounded with each other."
        return "Main effects and two-factor interactions are all clear of each other."


def sizes(factors: int) -> list[int]:
    """The numbers of runs that a design for so many factors can have."""
    _check_factors(factors)
    regular = [2**bits for bits in range(1, factors + 1)]
    return sorted(runs for runs in (*regular, *PLACKETT_BURMAN) if factors < runs <= min(2**factors, SCREENING_RUNS))


def usual_runs(factors: int) -> int:
    """The full factorial up to four factors; then the fewest runs, from 16, that reach resolution IV."""
    regular = [runs for runs in sizes(factors) if runs not in PLACKETT_BURMAN]
    return next((runs for runs in regular if runs >= max(16, 2 * factors)), regular[-1])


@functools.lru_cache(maxsize=64)
def design(factors: int, runs: int | None = None) -> Design:
    """A design of so many runs.

    For a power of two, it is the regular fraction of highest resolution and least aberration that a beam search finds.
    For another multiple of four, it is Plackett and Burman's.
    """
    runs = runs or usual_runs(factors)
    if runs not in (possible := sizes(factors)):
        raise InputError(
            f"a design for {counted(factors, 'factor')} cannot have {runs:,} runs. "
            f"Choose {' or '.join(f'{size:,}' for size in possible)}."
        )
    if runs in PLACKETT_BURMAN:
        return PlackettBurman(_hadamard(runs)[:, 1 : factors + 1])
    every = np.arange(1, runs)
    # No three contrasts with an odd number of base columns have a constant product, so those ensure resolution IV.
    odd = every[np.bitwise_count(every) % 2 == 1]
    _, contrasts = min(_search(factors, runs, pool) for pool in (every, odd) if len(pool) >= factors)
    return Fraction(contrasts, (1,) * factors)


def _hadamard(order: int) -> Integers:
    """A Hadamard matrix whose first column is all 1, by Paley's (1933) two constructions or by doubling.

    SciPy has those of powers of two only. Paley's first gives the cyclic designs that Plackett and Burman list.
    """
    double = np.array([[1, 1], [1, -1]])
    if order in (40, 56):
        return np.asarray(np.kron(_hadamard(order // 2), double), np.int64)
    prime = order // 2 - 1 if order in (28, 36) else order - 1
    steps = np.arange(prime)
    core = np.where(np.isin(steps - steps[:, None], [steps**2 % prime, steps**2 % prime - prime]), 1, -1)
    if prime == order - 1:
        return np.column_stack([np.ones(order, np.int64), np.vstack([core, np.full(prime, -1)])])
    unit = np.eye(prime + 1, dtype=np.int64)
    whole = np.kron(np.pad(core, (1, 0), constant_values=1) - unit, double) + np.kron(unit, [[1, -1], [-1, -1]])
    return np.asarray(whole * whole[:, :1], np.int64)


def _search(factors: int, runs: int, pool: Integers) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Add factors one at a time, keeping the designs with the fewest short words. Returns words and contrasts."""
    base = tuple(1 << bit for bit in range(runs.bit_length() - 1))
    beam = [(base, _products(base, runs))]
    for _ in range(factors - len(base)):
        steps = {}
        for contrasts, products in beam:
            free, parent = pool[products[1, pool] == 0], products[1:, 0].tolist()
            words = products[1:, :1] + products[:-1, free]
            order = np.lexsort(words[::-1])
            distinct = order[np.diff(words[:, order], prepend=-1).any(axis=0)]
            for at in distinct[:_BEAM]:
                steps[(*words[:, at].tolist(), *parent)] = contrasts, products, int(free[at])
        best = (steps[key] for key in sorted(steps)[:_BEAM])
        beam = [((*contrasts, added), _with(products, added)) for contrasts, products, added in best]
    return tuple(beam[0][1][1:, 0]), beam[0][0]


def _products(contrasts: Sequence[int], runs: int) -> Integers:
    """[n, contrast]: how many sets of n factors have that contrast as their product. Column 0 counts the words."""
    none = np.zeros((_LONGEST_WORD + 1, runs), np.int64)
    none[0, 0] = 1
    return functools.reduce(_with, contrasts, none)


def _with(products: Integers, contrast: int) -> Integers:
    more = products.copy()
    more[1:] += products[:-1, np.arange(products.shape[1]) ^ contrast]
    return more


def recognise(high: NDArray[np.bool_], names: Sequence[str]) -> tuple[Design, Integers]:
    """The design that some rows follow, and each row's run in it. `high` is [row, factor]."""
    _check_factors(len(names))
    signs = np.where(high, 1, -1)
    for name, up in zip(names, high.sum(axis=0).tolist(), strict=True):
        if 2 * up != len(high):
            raise InputError(
                f"the design is unbalanced: '{name}' is high in {counted(up, 'row')} and low in {len(high) - up:,}. "
                "Look for a missing or repeated row, or a mistyped level."
            )
    agreement = np.triu(signs.T.astype(float) @ signs, 1)
    if agreement.any():
        first, second = (names[at] for at in np.unravel_index(np.abs(agreement).argmax(), agreement.shape))
        if np.abs(agreement).max() == len(high):
            raise InputError(
                f"'{first}' and '{second}' always change together, so their effects are one. Leave one out."
            )
        raise InputError(
            f"the design is unbalanced: the four combinations of '{first}' and '{second}' are not equally common. Give "
            "a full factorial, a regular fraction or a Plackett-Burman design, with every run equally often."
        )
    if regular := _as_fraction(high):
        return regular
    distinct, run, counts = np.unique(signs, axis=0, return_inverse=True, return_counts=True)
    if counts.min() == counts.max():
        return PlackettBurman(distinct), run
    return PlackettBurman(signs), np.arange(len(high))


def _as_fraction(high: NDArray[np.bool_]) -> tuple[Design, Integers] | None:
    run, size = np.zeros(len(high), np.int64), 1
    for column in high.T:
        # A factor is a new base column if it doubles the distinct runs. Any other must be a product of base columns.
        if 2 * size <= SCREENING_RUNS and len(np.unique(run + size * column)) > len(np.unique(run)):
            run, size = run + size * column, 2 * size
    if np.ptp(np.bincount(run, minlength=size)):
        return None
    levels, bits = high[np.unique(run, return_index=True)[1]].T, [1 << bit for bit in range(size.bit_length() - 1)]
    contrasts = tuple(sum(bit for bit in bits if column[bit] != column[0]) for column in levels)
    found = Fraction(contrasts, tuple(1 if column[-1] else -1 for column in levels))
    return (found, run) if ((found.matrix[run] > 0) == high).all() else None


def _check_factors(count: int) -> None:
    if not 1 <= count <= SCREENING_FACTORS:
        raise InputError(f"a screening takes 1 to {SCREENING_FACTORS} factors, but this has {count:,}.")
