"""The uncertain parameters of a ranking, with their names and their values in the samples that were scored."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import words
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.models.variables import described
from dss.study.alternatives import alternatives


@dataclass(frozen=True, eq=False)
class UncertainInput:
    """One parameter that differs from sample to sample."""

    key: str
    label: str
    unit: str
    values: Floats
    """[sample]; positions in `levels`, if it has any."""
    levels: tuple[Any, ...] = ()

    @property
    def whole(self) -> bool:
        """Whether all its values are whole numbers."""
        return bool((self.values == np.round(self.values)).all())


def uncertain_inputs(ranking: Ranking) -> list[UncertainInput]:
    """Every sampled parameter that is not pinned."""
    study, found = ranking.study, []
    try:
        example = alternatives(study)[0].parameters if study.model else None
    except InputError:  # Stored results can be read without the plug-in that made them.
        example = None
    for key, column in ranking.results.sample_values.items():
        cells, stated = column[ranking.sample_numbers - 1], study.uncertainties.get(key)
        label, unit = words(key), study.table.units.get(key, "") if study.table else ""
        if example is not None:
            setting = described(example, key)
            label, unit = setting.label, setting.unit
        levels: tuple[Any, ...] = ()
        if cells.dtype == object or (stated and stated.levels):
            listed = cells.tolist() if cells.dtype == object else sorted(cells.tolist())
            distinct = {repr(level): level for level in listed}
            positions = {text: position for position, text in enumerate(distinct)}
            levels, cells = tuple(distinct.values()), np.array([positions[repr(c)] for c in cells.tolist()], float)
        if np.ptp(cells) > 0:
            found.append(UncertainInput(key, label, unit, cells, levels))
    return found
