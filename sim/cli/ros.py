"""The command that runs a scene's controller as a ROS 2 node."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from sim.cli import options as o

_ROS_ARGUMENTS = "ros_arguments"


class RosCommand(TyperCommand):
    """Leaves all from --ros-args on to ROS, as `ros2 run` and launch files put that last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        first = args.index("--ros-args") if "--ros-args" in args else len(args)
        ctx.meta[_ROS_ARGUMENTS] = args[first:]
        return super().parse_args(ctx, args[:first])


def ros(
    context: typer.Context,
    scene: o.SceneName,
    settings: o.Settings = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Put the simulated arm behind the same topics.")
    ] = False,
    enable: Annotated[
        bool, typer.Option("--enable", help="Start without a call of the service `enable`.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Record into this run folder.")
    ] = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Run a scene's controller as a ROS 2 node. ROS's own arguments follow --ros-args."""
    from sim.assembly import Arm
    from sim.cli.console import say, warn
    from sim.cli.single import load
    from sim.cli.verdict import report
    from sim.ros import run_node

    loaded = load(scene, o.overrides(settings))
    arm = Arm(loaded, dynamics=simulate or loaded.drive_settings().needs_inertias)
    warn(*arm.warnings)
    flags = {"overwrite": overwrite, "simulate": simulate, "enable": enable}
    summary = run_node(loaded, arm, context.meta.get(_ROS_ARGUMENTS, []), out, **flags)
    if out and summary and summary.steps:
        report(summary, out)
    elif out:
        say(f"No command was sent, so {out} has no log.")
