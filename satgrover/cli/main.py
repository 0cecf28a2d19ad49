"""The `satgrover` program: its commands, and how it ends."""

from __future__ import annotations

import errno
import gc
import os
import signal
import sys
import threading
import warnings
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from satgrover import __version__
from satgrover.cli.help import GroupedCommand
from satgrover.cli.terminal import buffer_output, complain, progress_display, replace_closed_streams
from satgrover.errors import ArgumentError, SatGroverError, SatGroverWarning
from satgrover.support.runtime.isolation import stop_children

# Each is a module of this folder with a function `command`, which imports what is heavy.
COMMANDS = (
    "solve",
    "sample",
    "compile",
    "compare",
    "estimate",
    "explain",
    "count",
    "maxsat",
    "generate",
)

_CLEAN_UP_SECONDS = 1.8
_interrupted = threading.Event()

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in COMMANDS:
    app.command(_name, cls=GroupedCommand)(import_module(f"satgrover.cli.{_name}").command)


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
    replace_closed_streams()
    try:
        with warnings.catch_warnings(), progress_display():
            warnings.simplefilter("ignore")  # Other libraries' warnings are not for our users.
            warnings.simplefilter("always", SatGroverWarning)
            warnings.showwarning = _show_warning
            try:
                app(arguments, prog_name="satgrover")
            finally:
                sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except KeyboardInterrupt:
        return 130
    except SatGroverError as error:
        complain("error: " + error.message())
        return 2 if isinstance(error, ArgumentError) else 1
    except MemoryError:
        complain("error: the system has no more memory; free some, or use a smaller input")
    except BrokenPipeError:
        pass
    except OSError as error:
        if error.errno == errno.EBADF:
            complain("error: standard output is closed; send it to a file, or to /dev/null")
        else:
            complain(f"error: {error}; check that there is room and permission to write")
    return 1


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    complain("warning: " + (message if isinstance(message, str) else message.args[0]))


def _interrupt(*_: object) -> None:
    # A library may swallow the exception, or turn it into its own. The command ends all the same.
    _interrupted.set()
    backstop = threading.Timer(_CLEAN_UP_SECONDS, os._exit, [130])
    backstop.daemon = True
    backstop.start()
    raise KeyboardInterrupt


def main() -> NoReturn:
    """The entry point."""
    buffer_output()
    signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = lambda _: None  # A stop that lands in a finaliser would be printed.
    # Linear algebra here is tiny, and each idle thread reserves address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Circuits are millions of small objects without cycles, which the collector would rescan.
    gc.set_threshold(100_000, 50, 100)
    code = 130
    try:
        code = run()
    except BaseException:
        if not _interrupted.is_set():
            raise
    stop_children()
    # All output is flushed. An orderly exit would spend seconds freeing circuits, and retry
    # what a closed pipe refused.
    os._exit(code)
