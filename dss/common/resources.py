"""Where the bundled pages, studies and assets are, and where the user's work is kept."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the three folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

PAGES = _ROOT / "pages"
SCENARIOS = _ROOT / "scenarios"
ASSETS = _ROOT / "assets"


def home() -> Path:
    """The workspace's folder: `DSS_HOME`, or else one in the user's data folder. It may not exist yet."""
    if folder := os.environ.get("DSS_HOME"):
        return Path(folder).expanduser()
    import platformdirs

    return platformdirs.user_data_path("weighpoint", appauthor=False)
