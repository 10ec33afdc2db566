"""A study resolved into all that a run needs, so that nothing downstream goes back to the study."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import Any

from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.models.contract import Metric, Model
from dss.study.alternatives import Alternative, metrics_for, model_of
from dss.study.samples import Sampler, results_key, values_of
from dss.study.schema import Study
from dss.study.template import Template, Values


@dataclass(frozen=True, eq=False)
class Plan:
    """Which alternatives run, in which samples and replications, on which model and random numbers."""

    model: Model[Any]
    keys: Mapping[tuple[str, str | None], str]
    """The key of each option in each future. Equal alternatives share one."""
    distinct: Mapping[str, Alternative]
    sampler: Sampler | None
    samples: range
    """Empty if the study has no uncertainties."""
    replications: range
    seed: int
    means: bool = False
    """Whether every distribution yields its mean."""

    @classmethod
    def of(
        cls,
        study: Study,
        some: Sequence[Alternative],
        replications: range | None = None,
        samples: range | None = None,
        seed: int | None = None,
        engine: str | None = None,
        means: bool = False,
    ) -> "Plan":
        """The plan for some alternatives of the study's model. What is not given comes from the study's `run`."""
        model, seed = model_of(study, engine), study.run.seed if seed is None else seed
        keys = [results_key(study, alternative) for alternative in some]
        sampler = Sampler(study, some[0], seed, model) if study.uncertainties and some else None
        return cls(
            model,
            {(each.option, each.future): key for each, key in zip(some, keys, strict=True)},
            dict(zip(keys, some, strict=True)),
            sampler,
            (samples or range(1, study.run.samples + 1)) if sampler else range(0),
            range(1, study.run.replications + 1) if replications is None else replications,
            seed,
            means,
        )

    @cached_property
    def metrics(self) -> dict[str, Metric]:
        """Every metric that any of the alternatives gives."""
        return metrics_for(self.model, self.distinct.values())

    @cached_property
    def templates(self) -> dict[str, Template]:
        """Each distinct alternative's parameters, ready for a sample's values."""
        if (sampler := self.sampler) is None:
            return {key: Template(each.written) for key, each in self.distinct.items()}
        first = self.sample_values[self.samples[0]]
        return {key: sampler.prevalidated(sampler.template(each), each, first) for key, each in self.distinct.items()}

    @cached_property
    def drawn(self) -> dict[str, NDArray[Any]]:
        """Each uncertain parameter's values, from sample 1 to the plan's last."""
        return self.sampler.draw(max(self.samples)) if self.sampler else {}

    @cached_property
    def sample_values(self) -> dict[int, Values]:
        """The same by sample, for the plan's samples."""
        return values_of(self.drawn, self.samples) if self.samples else {}

    @cached_property
    def sample_digest(self) -> str:
        """Of the first sample's values, which change if the way of drawing them does."""
        return hashlib.sha256(repr(values_of(self.drawn, [1])).encode()).hexdigest()[:12] if self.samples else ""

    def refusal(self, key: str, sample: int) -> InputError | None:
        """Why the model refuses an alternative in this sample; None if it does not."""
        if self.sampler is None:
            return None
        return self.sampler.refusal(self.templates[key], self.sample_values[sample], sample)

    def check_samples(self, alternatives: int | None = None) -> None:
        """Raise the first refusal of any sample by the first so many alternatives (default: all)."""
        for key, sample in product(islice(self.distinct, alternatives), self.samples):
            if error := self.refusal(key, sample):
                raise error
