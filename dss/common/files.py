"""Reading and writing the files that users name, with errors that they can act on."""

import contextlib
import os
from pathlib import Path

from dss.common.errors import InputError


def read_file(path: Path, most_bytes: int) -> bytes:
    """A file's content, cut just past a limit, so that its reader can refuse it without holding all of it."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"'{path}' cannot be read ({error.strerror}).") from None
    raise InputError(f"there is no file '{path}'. Check the path.")


def write_file(path: Path, content: bytes) -> None:
    """Write all of `content`, or leave what was there."""
    partial = path.parent / f".{os.getpid()}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        remedy = "Close it if another program has it open, or choose another place."
        raise InputError(f"it cannot be written ({error.strerror}). {remedy}", str(path)) from None
