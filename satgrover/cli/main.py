"""The `satgrover` program: its commands, and how it ends."""

from __future__ import annotations

import gc
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from satgrover import __version__
from satgrover.cli.terminal import complain, progress_display
from satgrover.errors import ArgumentError, SatGroverError, SatGroverWarning

# Each is a module of this folder with a function `command`, which imports what is heavy.
COMMANDS = ("solve", "sample", "compile", "compare", "explain", "count", "maxsat", "generate")

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in COMMANDS:
    app.command(_name)(import_module(f"satgrover.cli.{_name}").command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"satgrover {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Grover's search on SAT formulas, with Cirq and PySAT."""


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code. Nothing expected ends in a traceback."""
    try:
        with warnings.catch_warnings(), progress_display():
            warnings.simplefilter("ignore")  # Other libraries' warnings are not for our users.
            warnings.simplefilter("always", SatGroverWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            try:
                app(arguments, prog_name="satgrover")
            finally:
                sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except KeyboardInterrupt:
        return 130
    except SatGroverError as error:
        complain(f"error: {error}")
        return 2 if isinstance(error, ArgumentError) else 1
    except MemoryError:
        complain("error: out of memory; use a smaller formula, fewer shots or a lower --memory")
    except BrokenPipeError:
        pass
    except OSError as error:
        complain(f"error: {error}; check that there is room and permission to write")
    return 1


def main() -> NoReturn:
    """The entry point."""
    # Linear algebra here is tiny, and each idle thread reserves address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Circuits are millions of small objects without cycles, which the collector would rescan.
    gc.set_threshold(100_000, 50, 100)
    code = run()
    # What a closed pipe or a full disk refused must not be tried again at exit.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)
