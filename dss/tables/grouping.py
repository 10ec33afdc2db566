"""Groupings of a table's rows. A grouping is an array of codes, one for each row, from 0 up."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dss.tables.grid import Indices

_LARGEST_CODE = 2**31


def combined(groupings: Iterable[Indices], size: int) -> Indices:
    """The grouping in which rows share a code if they do so in all of `groupings`, in order of first appearance."""
    codes = np.zeros(size, dtype=np.intp)
    for other in groupings:
        codes = codes * group_count(other) + other
        if group_count(codes) > _LARGEST_CODE:
            codes = pd.factorize(codes)[0]
    return pd.factorize(codes)[0]


def group_count(codes: Indices) -> int:
    """The number of groups."""
    return int(codes.max(initial=-1)) + 1


def is_unique(codes: Indices) -> bool:
    """Whether each row is a group of its own."""
    return group_count(codes) == len(codes)


def determines(codes: Indices, other: Indices) -> bool:
    """Whether `other` is constant within each group of `codes`."""
    return bool((other[first_rows(codes)][codes] == other).all())


def is_crossed(codes: Indices, other: Indices) -> bool:
    """Whether `other` has several groups, and each occurs equally often in every group of `codes`."""
    cells = group_count(codes) * group_count(other)
    if group_count(other) < 2 or len(codes) % cells:
        return False
    return bool((np.bincount(codes * group_count(other) + other, minlength=cells) == len(codes) // cells).all())


def first_rows(codes: Indices) -> Indices:
    """The position of each group's first row."""
    firsts = np.zeros(group_count(codes), dtype=np.intp)
    firsts[codes[::-1]] = np.arange(len(codes))[::-1]
    return firsts


def occurrence(codes: Indices) -> Indices:
    """For each row, how many rows of its group come before it."""
    return np.asarray(pd.Series(codes).groupby(codes).cumcount(), dtype=np.intp)
