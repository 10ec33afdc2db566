"""What the packages in `dss/systems` offer, found from their files alone so that nothing heavy is imported."""

from pathlib import Path

_SYSTEMS = Path(__file__).parents[1] / "systems"

MODELS = {file.parent.name: f"dss.systems.{file.parent.name}.model" for file in sorted(_SYSTEMS.glob("*/model.py"))}
"""The module of each model. A model has the name of its package."""

COMMANDS = {
    file.stem.removesuffix("_command"): f"dss.systems.{file.parent.name}.{file.stem}"
    for file in sorted(_SYSTEMS.glob("*/*_command.py"))
}
"""The module of each command that a system adds: `net_command.py` holds the function `net`."""
