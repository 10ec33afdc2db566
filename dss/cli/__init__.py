"""The command `dss`. Each command imports what it needs when it runs, so that help is quick."""

import atexit
import difflib
import gc
import importlib
import logging
import os
import sys

import typer

from dss.common.errors import InputError
from dss.common.version import __version__
from dss.models import built_in

_DECIDE, _ANALYSE, _LOOK_UP = "Decide", "Analyse", "Look up"
# A command is the function of its name in a module; a group of commands is that module's `app`.
COMMANDS = {
    "app": ("dss.cli.serve", _DECIDE),
    "new": ("dss.cli.studies", _DECIDE),
    "read": ("dss.cli.read", _DECIDE),
    "check": ("dss.cli.studies", _DECIDE),
    "run": ("dss.cli.run", _DECIDE),
    "sensitivity": ("dss.cli.sensitivity", _DECIDE),
    "search": ("dss.cli.search", _DECIDE),
    "report": ("dss.cli.report", _DECIDE),
    "screen": ("dss.cli.screen", _ANALYSE),
    "fit": ("dss.cli.fit", _ANALYSE),
    "analyse": ("dss.cli.analyse", _ANALYSE),
    "verify": ("dss.cli.verify", _ANALYSE),
    **{name: (module, _ANALYSE) for name, module in built_in.COMMANDS.items()},
    "workspace": ("dss.cli.workspace", _LOOK_UP),
    "examples": ("dss.cli.studies", _LOOK_UP),
    "models": ("dss.cli.reference", _LOOK_UP),
    "schema": ("dss.cli.reference", _LOOK_UP),
}


def build(names: list[str]) -> typer.Typer:
    """The command, with only these of its subcommands loaded."""
    app = typer.Typer(
        add_completion=False, pretty_exceptions_enable=False, context_settings={"help_option_names": ["-h", "--help"]}
    )

    @app.callback()
    def dss(version: bool = typer.Option(False, "--version", help="Show the release and stop.")) -> None:
        """Weighpoint turns simulation into a decision. `dss` alone, or `dss STUDY`, opens the dashboard."""

    for name in names:
        module_name, panel = COMMANDS[name]
        module = importlib.import_module(module_name)
        if hasattr(module, name):
            app.command(name, rich_help_panel=panel)(getattr(module, name))
        else:
            app.add_typer(module.app, name=name, rich_help_panel=panel)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Bad input ends it with one message and exit code 2."""
    if arguments is None:
        arguments = sys.argv[1:]
        _collect_less()
    if arguments == ["--version"]:
        print(f"weighpoint {__version__}")
        return
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # A Windows console may lack a letter of someone's name.
    logging.getLogger("dss").handlers = [logging.StreamHandler()]
    logging.getLogger("dss").propagate = False
    try:
        arguments = _with_command(arguments)
        build([arguments[0]] if arguments[0] in COMMANDS else list(COMMANDS))(arguments, prog_name="dss")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Error: this needs more memory than is free. Close other programs, or use less data.", file=sys.stderr)
        sys.exit(2)


def _collect_less() -> None:
    """Searching freshly imported libraries for garbage, again and again and at exit, is a quarter of a short run."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _with_command(arguments: list[str]) -> list[str]:
    """`dss STUDY` is short for `dss app STUDY`, and plug-ins may be named before the command."""
    plugins: list[str] = []
    while len(arguments) > 1 and arguments[0] == "--plugin":
        plugins, arguments = plugins + arguments[:2], arguments[2:]
    first = arguments[0] if arguments else ""
    if first in COMMANDS or first in ("-h", "--help"):
        return arguments + plugins
    if first == "help":
        return [*arguments[1:], "--help"]
    if (near := difflib.get_close_matches(first, COMMANDS, 1, 0.65)) and not os.path.exists(first):  # noqa: PTH110
        raise InputError(f"there is no command '{first}'. Did you mean '{near[0]}'?")
    return ["app", *arguments, *plugins]
