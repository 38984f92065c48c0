"""The command line: arguments, progress and printing."""

import contextlib
import logging
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

import exactbeads
from exactbeads import compiler
from exactbeads.cli import commands
from exactbeads.cli.options import spread
from exactbeads.cli.terminal import BAD_INPUT, BUG, INTERRUPTED, note
from exactbeads.model.errors import InputError, InternalError

COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]


def _version(asked: bool) -> None:
    if asked:
        print(f"exactbeads {exactbeads.__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """When should each bead start on a shared path, so that none comes too close and the most get through?

    \b
    Examples:
      exactbeads solve example:coaster
      exactbeads solve ride.csv --separation 1.5 --speed 10 --certificate proof.json
      exactbeads check proof.json

    Exit status: 0 yes, 1 no (a collision, a false certificate), 2 bad input, 130 interrupted.
    """


def build_app(names: list[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_top)
    for name in names:
        app.command(name)(spread(import_module(f"exactbeads.cli.commands.{name}").run))
    return app


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    handler, log = logging.StreamHandler(), logging.getLogger("exactbeads")
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        # Loading only the command asked for keeps the start quick.
        build_app(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)(
            arguments, prog_name="exactbeads"
        )
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            note("Interrupted.")
        return int(leaving.code or 0)
    except InputError as error:
        note(f"error: {error}")
        return BAD_INPUT
    except InternalError as error:
        note(f"BUG, please report it with the input: {error}")
        return BUG
    except MemoryError:
        note("error: this machine has too little memory for this input")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        log.removeHandler(handler)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="exactbeads.ascii")  # type: ignore[union-attr]
    status = run(sys.argv[1:])
    if compiler.is_compiling():  # a deadline or Ctrl-C ended the wait for it, and it cannot be stopped
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
