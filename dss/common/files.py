"""Reading and writing the files that users name, with errors that they can act on."""

import contextlib
import re
import uuid
from collections.abc import Iterator
from pathlib import Path

from dss.common.errors import InputError

_DEVICE_NAME = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")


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
    with replacing(path) as partial:
        partial.write_bytes(content)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary file that takes the place of `path` if the block succeeds. It must be closed by then."""
    partial = path.parent / f".{uuid.uuid4().hex[:12]}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(path)
    except OSError as error:
        remedy = "Close it if another program has it open, or choose another place."
        raise InputError(f"it cannot be written ({error.strerror}). {remedy}", str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def file_stem(title: str) -> str:
    """A name for a study's files that every system accepts. Windows keeps names such as `con` for devices."""
    stem = "-".join(re.findall(r"\w+", title.lower()))[:60].strip("-") or "study"
    return f"{stem}-study" if _DEVICE_NAME.fullmatch(stem) else stem
