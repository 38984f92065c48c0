"""The command line: arguments, progress and printing."""

import contextlib
import logging
import os
import sys
from importlib import import_module

import click

import exactbeads
from exactbeads import compiler
from exactbeads.cli.declare import command_of
from exactbeads.cli.terminal import BAD_INPUT, BUG, INTERRUPTED, note
from exactbeads.model.errors import InputError, InternalError

COMMANDS = ["solve", "verify", "check", "forbidden", "sweep", "page", "info", "convert", "arrangement", "reduce"]


class _Commands(click.Group):
    """Loads only the command asked for, which keeps the start quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return command_of(cmd_name, import_module(f"exactbeads.cli.commands.{cmd_name}").run)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(exactbeads.__version__, message="exactbeads %(version)s")
def _app() -> None:
    """When should each bead start on a shared path, so that none comes too close and the most get through?

    \b
    Examples:
      exactbeads solve example:coaster
      exactbeads solve ride.csv --separation 1.5 --speed 10 --certificate proof.json
      exactbeads check proof.json

    Exit status: 0 yes, 1 no (a collision, a false certificate), 2 bad input, 130 interrupted.
    """


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    handler, log = logging.StreamHandler(), logging.getLogger("exactbeads")
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        status = _app.main(arguments or ["--help"], "exactbeads", standalone_mode=False)
        return int(status or 0) if arguments else BAD_INPUT
    except click.UsageError as error:
        note(f"error: {error.format_message()} See `{error.ctx.command_path if error.ctx else 'exactbeads'} --help`.")
        return BAD_INPUT
    except InputError as error:
        note(f"error: {error}")
        return BAD_INPUT
    except InternalError as error:
        note(f"BUG, please report it with the input: {error}")
        return BUG
    except MemoryError:
        note("error: this machine has too little memory for this input")
        return BAD_INPUT
    except (KeyboardInterrupt, click.Abort):
        note("Interrupted before there was a result.")
        return INTERRUPTED
    finally:
        log.removeHandler(handler)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="exactbeads.ascii")  # type: ignore[union-attr]
    status = run(sys.argv[1:])
    if compiler.is_compiling():  # a deadline or Ctrl-C ended the wait for it, and it cannot be stopped
        with contextlib.suppress(OSError):
            note("Note: compiling was cut short. One run with the default time limit finishes it for good.")
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
