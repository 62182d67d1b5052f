"""The command line. Commands import their work when called, so that --help answers at once."""

import sys

import typer

from sim.cli import simulate, study

__all__ = ["main"]

app = typer.Typer(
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
    simulate.replay,
    study.paper,
    study.compare,
    study.stress,
    study.sweep,
    simulate.scenes,
):
    app.command()(command)


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit. With no arguments, that is `play playground`."""
    try:
        app((sys.argv[1:] if arguments is None else arguments) or ["play"])
    except Exception as error:
        from controllers import PushsafeError
        from sim.errors import RunError

        if not isinstance(error, PushsafeError | OSError):
            raise
        typer.echo(f"Error: {error}", err=True)
        sys.exit(1 if isinstance(error, RunError | OSError) else 2)
