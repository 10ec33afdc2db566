"""The study file's JSON Schema, which gives editors completion and checks."""

from typing import Any

from dss.study.schema import Study
from dss.study.table_data import TableFile


def json_schema() -> dict[str, Any]:
    """The schema, as plain values."""
    schema, file = Study.model_json_schema(), {"type": "string"}
    # A file may also name its table, which loading replaces with the table itself.
    schema["properties"]["table"]["anyOf"][:0] = [file, {"type": "array", "items": file}, TableFile.model_json_schema()]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "Weighpoint study"}
