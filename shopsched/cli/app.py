"""Assembles the commands, and turns errors into one message and an exit code.

Commands import the rest of the package inside their functions, which keeps `--help` quick.
"""

import os
import sys
from typing import Annotated, NoReturn

import typer

from shopsched.cli import (
    algorithms,
    compare,
    instances,
    pick,
    report,
    reproduce,
    run,
    solve,
    verify,
)
from shopsched.cli.compile import compile_kernels
from shopsched.cli.signals import stop_on_signals
from shopsched.cli.streams import BAD_INPUT, FAILED, INTERRUPTED, notice, show_notices
from shopsched.errors import CheckError, InputError, PluginError
from shopsched.version import __version__

app = typer.Typer(
    help="Solve, check and compare shop schedules. Try: shopsched solve ft10",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(solve.solve)
app.command()(verify.verify)
app.command()(pick.pick)
app.command()(run.run)
app.command()(report.report)
app.command()(compare.compare)
app.command()(reproduce.reproduce)
app.command()(algorithms.algorithms)
app.command("compile")(compile_kernels)
app.add_typer(instances.app, name="instances")


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        print(f"shopsched {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    show_notices()


def main() -> None:
    stop_on_signals()
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="shopsched")
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except PluginError as error:
        _fail(str(error), FAILED)
    except CheckError as error:
        _fail(f"{error}. This is a fault in shopsched; please report it.", FAILED)
    except OSError as error:
        _fail(
            f"{error.filename}: {error.strerror}"
            if error.filename
            else error.strerror or str(error),
            FAILED,
        )
    except MemoryError:
        _fail("there is not enough memory for this instance and these parameters", FAILED)
    except SystemExit as end:
        if end.code == INTERRUPTED:
            # A thread may still be compiling, and a normal exit could crash under it.
            sys.stdout.flush()
            os._exit(INTERRUPTED)
        raise


def _fail(message: str, code: int) -> NoReturn:
    notice(f"Error: {message}")
    sys.exit(code)
