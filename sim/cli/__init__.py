"""The command line. Commands import their work when called, so that --help answers at once."""

import atexit
import gc
import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from sim import __version__
from sim.cli import ros, simulate, study
from sim.cli.warm_up import compiling_on_two_cores

__all__ = ["main"]


@contextmanager
def _printable_usage_errors() -> Iterator[None]:
    """Typer prints these itself, and quotes arguments, which may be file names from a wildcard."""
    try:
        yield
    except Exception as error:
        if hasattr(error, "format_message") and hasattr(error, "message"):
            from sim.cli.console import printable

            error.message = printable(error.message)
        raise


class _Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _printable_usage_errors():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _printable_usage_errors():
            return super().invoke(ctx)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """A library's warning may quote a name, as Matplotlib's on a missing glyph does."""
    from sim.cli.console import warn

    warn(str(message))


def _is_worth_showing(record: logging.LogRecord) -> bool:
    """With a read-only home Matplotlib does well with a temporary folder, but says so at length."""
    return record.funcName != "_get_config_or_cache_dir"


app = typer.Typer(
    cls=_Commands,
    help="Push a simulated robot arm: it yields like a spring, and keeps its distance.",
    epilog="Exit status: 0 done, 1 the run failed, 2 bad input, 3 a safe distance was broken.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    simulate.play,
    simulate.run,
    simulate.check,
    simulate.replay,
    study.paper,
    study.compare,
    study.stress,
    study.sweep,
    simulate.scenes,
):
    app.command()(command)
app.command(cls=ros.RosCommand)(ros.ros)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"pushsafe {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The options that come before a command."""


def _collect_garbage_less_often() -> None:
    """Imports and set-up make many objects that all stay alive. Searching them for cycles, again
    and again and once more at exit, takes an eighth of a short run."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit. With no arguments, that is `play playground`."""
    if arguments is None:  # the process is ours
        _collect_garbage_less_often()
    logging.getLogger("matplotlib").addFilter(_is_worth_showing)
    try:
        with warnings.catch_warnings(), compiling_on_two_cores():
            warnings.showwarning = _show_warning
            app((sys.argv[1:] if arguments is None else arguments) or ["play"])
    except ModuleNotFoundError as error:
        from sim.cli.console import print_error
        from sim.errors import what_to_install

        print_error(what_to_install(error.name or "a package"))
        sys.exit(1)
    except Exception as error:
        from controllers import PushsafeError
        from sim.cli.console import print_error
        from sim.errors import RunError

        if not isinstance(error, PushsafeError | OSError):
            raise
        print_error(str(error))
        sys.exit(1 if isinstance(error, RunError | OSError) else 2)
