"""Sampled futures: values drawn for a study's uncertainties, and each alternative's parameters at those values."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.common.validation import validate
from dss.models.contract import Model
from dss.models.parameters import Parameters
from dss.sampling.distributions import Constant, Distribution, Floats
from dss.sampling.quantiles import quantiles
from dss.sampling.sobol import sobol_points
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.keys import assign, overlap, spell_out, value_at
from dss.study.schema import Study
from dss.study.template import Template, Values
from dss.study.uncertainties import Uncertainty, level_text

_NEAR_THE_ENDS = np.array([1e-6, 1 - 1e-6])


def results_key(study: Study, alternative: Alternative) -> str:
    """The same for any two alternatives that must give the same numbers in the same sample, with the same seed."""
    if not study.uncertainties:
        return alternative.key
    sampled = [
        (key, None if _is_pinned(alternative, key) else [value for name, value in each if name != "rationale"])
        for key, each in study.uncertainties.items()
    ]
    return hashlib.sha256(f"{alternative.key} {json.dumps(sampled, default=str)}".encode()).hexdigest()[:32]


class Sampler:
    """Draws a study's samples, and applies them to alternatives. `example` tells which parameters are whole numbers."""

    def __init__(self, study: Study, example: Alternative, seed: int, model: Model[Any] | None = None) -> None:
        self.uncertainties, self.seed, self.model = study.uncertainties, seed, model or model_of(study)
        template = self.template(replace(example, layers=()), example.pinned)
        self._whole = {key for key in template.slots if self._takes_whole_numbers(example, template, key)}

    def draw(self, count: int) -> dict[str, NDArray[Any]]:
        """Each uncertain key's values in samples 1 to `count`: floats, or objects for levels that are not numbers."""
        if not self.uncertainties:
            return {}
        points = sobol_points(len(self.uncertainties), count, self.seed)
        return {key: self._at(key, shares) for key, shares in zip(self.uncertainties, points.T, strict=True)}

    def template(self, alternative: Alternative, optional: Sequence[str] = ()) -> Template:
        """Prepare an alternative. Keys that overlap the `optional` ones are left out if it does not have them."""
        written, slots = dict(alternative.written), dict[str, Distribution | None]()
        for key, uncertainty in self.uncertainties.items():
            if _is_pinned(alternative, key):
                continue
            try:
                now = value_at(alternative.parameters, key)
                spell_out(written, alternative.parameters, key)
                assign(dict(written), key, None, {})
            except InputError as error:
                if any(overlap(key, other) for other in optional):
                    continue
                raise InputError(error.message, path=("uncertainties", key)) from None
            varies = isinstance(now, Distribution) and not isinstance(now, Constant) and not uncertainty.levels
            slots[key] = now if varies else None
        return Template(written, slots)

    def prevalidated(self, template: Template, alternative: Alternative, values: Values) -> Template:
        """The template with the distributions that no sample changes put in as objects, which need no second check.

        That is most of the cost of a sample. It is not done if it would change the parameters at these `values`.
        """
        touched, fields = {key.partition(".")[0] for key in template.slots}, type(alternative.parameters).model_fields
        ready = {
            key: value
            for name, value in alternative.parameters
            if type(value).__module__ == Distribution.__module__ and (key := fields[name].alias or name) not in touched
        }
        if ready and template.slots:
            quicker = Template(template.written | ready, template.slots)
            with suppress(InputError):
                if self.parameters(quicker, values) == self.parameters(template, values):
                    return quicker
        return template

    def parameters(self, template: Template, values: Values) -> Parameters:
        """An alternative's parameters at one sample."""
        found: Parameters = validate(self.model.parameters, template.filled(values))
        return found

    def refusal(self, template: Template, values: Values, sample: int) -> InputError | None:
        """Why the model does not take this sample, naming the uncertainty at fault; None if it does take it."""
        if (fault := self._fault(template, values)) is None:
            return None
        alone = [key for key in template.slots if self._fault(template.only([key]), values) == fault]
        needed = [
            key for key in template.slots if self._fault(template.only({*template.slots} - {key}), values) != fault
        ]
        keys = alone or needed or list(template.slots)
        drawn = listing(f"'{key}' is {level_text(values[key])}" for key in keys)
        message = f"in sample {sample:,}, {drawn}, which the model refuses: {fault} Narrow the uncertainty."
        return InputError(message, path=("uncertainties", *keys[:1]))

    def check_ends(self, template: Template) -> None:
        """Refuse a level, or an end of a range, that its parameter can never take."""
        for key in template.slots:
            uncertainty = self.uncertainties[key]
            shares = _NEAR_THE_ENDS if uncertainty.high is not None else np.array([0.5])
            for value in uncertainty.levels or _plain(self._at(key, shares)):
                try:
                    self.parameters(template.only([key]), {key: value})
                except InputError as error:
                    # A rule between parameters may yet hold once the others are sampled too.
                    if f"{'.'.join(map(str, error.path))}.".startswith(f"{key}."):
                        raise InputError(_out_of_range(key, uncertainty, error), path=("uncertainties", key)) from None

    def _at(self, key: str, shares: Floats) -> NDArray[Any]:
        uncertainty = self.uncertainties[key]
        if (distribution := uncertainty.drawn_from) is None:
            return _levels_at(uncertainty, shares)
        if key not in self._whole:
            return quantiles(distribution, shares)
        low = -math.inf if uncertainty.low is None else math.ceil(uncertainty.low)
        high = math.inf if uncertainty.high is None else math.floor(uncertainty.high)
        least, most = quantiles(distribution, np.array([0.01, 0.99])).tolist()
        uniform = distribution.family == "uniform"
        if low > high or (least < most and (low == high or (not uniform and round(least) == round(most)))):
            message = (
                f"'{key}' is a whole number, so it would not vary. Widen the uncertainty or, if the model is your own, "
                "make the parameter a float."
            )
            raise InputError(message, path=("uncertainties", key))
        if uniform:
            return low + np.floor(shares * (high - low + 1))
        return np.clip(np.round(quantiles(distribution, shares)), low, high)

    def _takes_whole_numbers(self, example: Alternative, template: Template, key: str) -> bool:
        now = value_at(example.parameters, key)
        if self.uncertainties[key].levels or not (now is None or type(now) is int):
            return False
        faults = [self._fault(template.only([key]), {key: (now or 1) + step}) for step in (0.5, -0.5)]
        return all(faults) and (now is not None or "whole" in str(faults[0]))

    def _fault(self, template: Template, values: Values) -> str | None:
        try:
            return next(iter(self.model.faults(self.parameters(template, values))), None)
        except InputError as error:
            return error.message


def values_of(drawn: Mapping[str, NDArray[Any]], samples: Sequence[int]) -> dict[int, Values]:
    """Each of these samples' values, as plain Python values."""
    columns = [_plain(column[np.array(samples) - 1]) for column in drawn.values()]
    return {sample: dict(zip(drawn, row, strict=True)) for sample, *row in zip(samples, *columns, strict=True)}


def level_array(levels: Sequence[Any]) -> NDArray[Any]:
    """A parameter's values as a flat array: of floats if all are numbers, and otherwise of objects."""
    numeric = all(type(level) in (int, float) for level in levels)
    return np.fromiter(levels, float if numeric else object, len(levels))


def at_sample(study: Study, alternative: Alternative, sample: int = 1) -> Alternative:
    """The alternative with one sample's values in its parameters; itself if the study has no uncertainties."""
    if not study.uncertainties or alternative.sample:
        return alternative
    sampler = Sampler(study, alternative, study.run.seed)
    template, values = sampler.template(alternative), values_of(sampler.draw(sample), [sample])[sample]
    if refusal := sampler.refusal(template, values, sample):
        raise refusal
    key, parameters = f"{results_key(study, alternative)} {sample}", sampler.parameters(template, values)
    return replace(alternative, written=template.filled(values), parameters=parameters, key=key, sample=sample)


def check_uncertainties(study: Study) -> None:
    """Refuse keys that the model does not have, and ranges that it cannot take. No samples are drawn."""
    if not (study.uncertainties or study.intended_differences):
        return
    every = alternatives(study)
    sampler = Sampler(study, every[0], study.run.seed)
    sampler.check_ends(sampler.template(every[0]))
    for alternative in every[1:]:
        try:
            sampler.template(alternative)
        except InputError as error:
            raise InputError(f"in option '{alternative.option}', {error.message}", path=error.path) from None
    for index, key in enumerate(study.intended_differences):
        try:
            value_at(every[0].parameters, key.partition(".")[0])
        except InputError as error:
            raise InputError(error.message, path=("intended_differences", index)) from None


def _is_pinned(alternative: Alternative, key: str) -> bool:
    return bool(alternative.sample) or any(overlap(key, other) for other in alternative.pinned)


def _levels_at(uncertainty: Uncertainty, shares: Floats) -> NDArray[Any]:
    levels = uncertainty.levels or ()
    bounds = np.cumsum(uncertainty.probabilities or np.ones(len(levels)))
    return level_array(levels)[np.searchsorted(bounds / bounds[-1], shares, side="right")]


def _plain(column: NDArray[Any]) -> list[Any]:
    """Whole numbers become ints, which a parameter that is a float takes as well."""
    return [int(v) if type(v) is float and v.is_integer() and abs(v) < 1e15 else v for v in column.tolist()]


def _out_of_range(key: str, uncertainty: Uncertainty, error: InputError) -> str:
    if uncertainty.levels:
        return f"a level of '{key}' cannot be used: {error.message}"
    rule = error.message.partition(", but is ")[0].removesuffix(".")
    return f"'{key}' cannot be {uncertainty.describe()}: {rule}. Narrow the range, or list levels."
