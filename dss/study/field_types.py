"""The types of fields that several sections of a study share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StringConstraints

from dss.common.limits import (
    NAME_LENGTH,
)

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=NAME_LENGTH)]
Swing = Annotated[float, Field(ge=0, le=1e12)]
Level = float | str
Overrides = Annotated[dict[str, Any], BeforeValidator(lambda given: {} if given is None else given)]
