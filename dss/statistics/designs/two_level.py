"""Two-level designs, full and fractional: choosing one, recognising one, and what it confounds.

A design of 2^b runs has 2^b − 1 contrasts, each the product of some of b base columns. A contrast is written as a bit
mask of those columns, so multiplying two is exclusive or.
"""

import functools
import itertools
import operator
import string
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted

Term = tuple[int, ...]
"""A main effect or an interaction, as the positions of its factors."""
Integers = NDArray[np.int64]

LETTERS = "".join(letter for letter in string.ascii_uppercase + string.ascii_lowercase if letter not in "Ii")
"""Factors' short names. By custom, I is kept for the identity."""
_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII")
_LONGEST_WORD = len(_ROMAN) - 1
_BEAM = 12


@dataclass(frozen=True)
class Design:
    """Each factor's column is a contrast, times a sign."""

    contrasts: tuple[int, ...]
    signs: tuple[int, ...]

    @property
    def factors(self) -> int:
        return len(self.contrasts)

    @property
    def runs(self) -> int:
        return 1 << max(self.contrasts).bit_length()

    @cached_property
    def matrix(self) -> Integers:
        """[run, factor] as −1 and 1, in standard order: the first factor alternates fastest."""
        return np.column_stack([self.column((factor,)) for factor in range(self.factors)])

    def contrast(self, term: Term) -> int:
        return functools.reduce(operator.xor, (self.contrasts[factor] for factor in term), 0)

    def sign(self, term: Term) -> int:
        return -1 if sum(self.signs[factor] < 0 for factor in term) % 2 else 1

    def column(self, term: Term) -> Integers:
        at_low = np.bitwise_count(~np.arange(self.runs) & self.contrast(term))
        return np.asarray(self.sign(term) * np.where(at_low % 2, -1, 1))

    @cached_property
    def terms(self) -> list[Term]:
        """The term that each contrast is named after: its shortest, then its first in the alphabet."""
        named: dict[int, Term] = {0: ()}
        for factor in reversed(range(self.factors)):
            for contrast, rest in list(named.items()):
                product = contrast ^ self.contrasts[factor]
                if product not in named or len(rest) < len(named[product]):
                    named[product] = (factor, *rest)
        return sorted(named.values(), key=lambda term: (len(term), term))[1:]

    def aliases(self, term: Term) -> list[Term]:
        """The other terms, of up to three factors, that this design cannot tell from `term`."""
        return [other for other in self._short_terms.get(self.contrast(term), ()) if other != term]

    @cached_property
    def _short_terms(self) -> dict[int, list[Term]]:
        found = defaultdict(list)
        for order in (1, 2, 3):
            for term in itertools.combinations(range(self.factors), order):
                found[self.contrast(term)].append(term)
        return found

    @cached_property
    def generators(self) -> dict[int, Term]:
        """For each factor that is not a base column, the factors whose product it is."""
        base = [self.contrasts.index(1 << bit) for bit in range(self.runs.bit_length() - 1)]
        return {
            factor: tuple(other for bit, other in enumerate(base) if contrast >> bit & 1)
            for factor, contrast in enumerate(self.contrasts)
            if factor not in base
        }

    @cached_property
    def resolution(self) -> int | None:
        """The fewest factors whose product is constant. None for a full factorial."""
        words = _products(self.contrasts, self.runs)[1:, 0]
        return int(np.flatnonzero(words)[0]) + 1 if words.any() else None

    def describe(self) -> str:
        if self.resolution is None:
            return f"full factorial of {self.runs:,} runs"
        fraction = f"2^({self.factors}−{len(self.generators)})"
        return f"{fraction} fraction of {self.runs:,} runs, resolution {_ROMAN[self.resolution]}"

    def sentence(self) -> str:
        """The design, and what its resolution means."""
        return f"The design is a {self.describe()}. {self._confounding()}"

    def _confounding(self) -> str:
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
    return [2**bits for bits in range(1, factors + 1) if factors < 2**bits <= limits.SCREENING_RUNS]


def usual_runs(factors: int) -> int:
    """The full factorial up to four factors; then the fewest runs, from 16, that reach resolution IV."""
    possible = sizes(factors)
    return next((runs for runs in possible if runs >= max(16, 2 * factors)), possible[-1])


@functools.lru_cache(maxsize=64)
def design(factors: int, runs: int | None = None) -> Design:
    """A design of the highest resolution and least aberration that a beam search finds."""
    runs = runs or usual_runs(factors)
    if runs not in (possible := sizes(factors)):
        raise InputError(
            f"a design for {counted(factors, 'factor')} cannot have {runs:,} runs. "
            f"Choose {' or '.join(f'{size:,}' for size in possible)}."
        )
    every = np.arange(1, runs)
    # No three contrasts with an odd number of base columns have a constant product, so those ensure resolution IV.
    odd = every[np.bitwise_count(every) % 2 == 1]
    _, contrasts = min(_search(factors, runs, pool) for pool in (every, odd) if len(pool) >= factors)
    return Design(contrasts, (1,) * factors)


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
    run, size = np.zeros(len(high), np.int64), 1
    for column in high.T:
        # A factor is a new base column if it doubles the distinct runs. Any other must be a product of base columns.
        if 2 * size <= limits.SCREENING_RUNS and len(np.unique(run + size * column)) > len(np.unique(run)):
            run, size = run + size * column, 2 * size
    _check_balance(run, size, high, names)
    row_of = np.unique(run, return_index=True)[1]
    contrasts: list[int] = []
    signs = []
    for name, column in zip(names, high.T, strict=True):
        levels = column[row_of]
        contrast = sum(1 << bit for bit in range(size.bit_length() - 1) if levels[1 << bit] != levels[0])
        signs.append(1 if levels[-1] else -1)
        if contrast in contrasts:
            twin = names[contrasts.index(contrast)]
            raise InputError(f"'{twin}' and '{name}' always change together, so their effects are one. Leave one out.")
        contrasts.append(contrast)
    found = Design(tuple(contrasts), tuple(signs))
    if len(wrong := np.flatnonzero(((found.matrix[run] > 0) != high).any(axis=0))):
        raise InputError(f"the design is unbalanced: '{names[wrong[0]]}' is no product of other factors. {_REGULAR}")
    return found, run


_REGULAR = (
    "Give a full factorial or a regular fraction of one (4, 8, 16 … distinct runs), with every run equally often."
)


def _check_balance(run: Integers, size: int, high: NDArray[np.bool_], names: Sequence[str]) -> None:
    counts = np.bincount(run, minlength=size)
    if counts.min() == counts.max():
        return
    for name, up in zip(names, high.sum(axis=0).tolist(), strict=True):
        if 2 * up != len(high):
            raise InputError(
                f"the design is unbalanced: '{name}' is high in {counted(up, 'row')} and low in {len(high) - up:,}. "
                "Look for a missing or repeated row, or a mistyped level."
            )
    raise InputError(f"the design is unbalanced: some combinations of levels have more rows than others. {_REGULAR}")


def _check_factors(count: int) -> None:
    if not 1 <= count <= limits.SCREENING_FACTORS:
        raise InputError(f"a screening takes 1 to {limits.SCREENING_FACTORS} factors, but this has {count:,}.")
