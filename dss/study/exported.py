"""Unpacking an exported study: a zip that holds study.yaml and history.json."""

import io
import zipfile
import zlib

from dss.common import limits
from dss.common.errors import InputError

SUFFIX = ".weighpoint"
STUDY, HISTORY = "study.yaml", "history.json"


def is_export(name: object) -> bool:
    """Whether a file's name is that of an exported study."""
    return str(name).lower().endswith(SUFFIX)


def damaged() -> InputError:
    """The error for any export that cannot be read."""
    return InputError("this is not a study that Weighpoint exported, or it is damaged. Export it again.")


def unpack(data: bytes, member: str) -> bytes:
    """One file of an export. No more is ever unpacked than the size that the zip states."""
    too_large = InputError(f"it unpacks to more than the limit of {limits.EXPORT_BYTES // limits.MEGABYTE} MB.")
    if len(data) > limits.EXPORT_BYTES:
        raise too_large
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.getinfo(member).file_size <= limits.EXPORT_BYTES:
                with archive.open(member) as file:
                    return file.read(limits.EXPORT_BYTES)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, LookupError, RuntimeError, ValueError):
        raise damaged() from None
    raise too_large
