"""Writing a parameter in full, so that a dotted key can reach inside it."""

import copy
from collections.abc import Iterable
from typing import Any

from dss.common.errors import InputError
from dss.study.alternatives import Alternative
from dss.study.keys import assign


def spelt_out(alternative: Alternative, keys: Iterable[str]) -> dict[str, Any]:
    """What must be written in full before `keys` can be set, where the study has a shorthand such as "GAMMA(2, 3)"."""
    whole, written = {}, copy.deepcopy(alternative.written)
    stated = alternative.parameters.model_dump(mode="json", by_alias=True)
    for key in keys:
        parts = key.split(".")
        for depth in range(len(parts), 0, -1):
            prefix = ".".join(parts[:depth])
            try:
                value = _stated_at(stated, parts[:depth])
                assign(written, prefix, value, stated)
            except (InputError, LookupError, TypeError, ValueError):
                continue
            if prefix != key:
                whole[prefix] = value
            break
    return whole


def _stated_at(stated: Any, parts: Iterable[str]) -> Any:
    for part in parts:
        stated = stated[int(part) if isinstance(stated, list) else part]
    return stated
