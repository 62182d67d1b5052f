"""The commands for one run: play, run, check, replay and scenes."""

from pathlib import Path
from typing import Annotated

import typer

from sim.cli import options as o


def play(
    scene: o.SceneName = "playground",
    out: o.Out = None,
    settings: o.Settings = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Drag the arm in a window. The run is recorded."""
    from sim.cli.console import say
    from sim.cli.single import load, run_and_report, set_up
    from sim.cli.verdict import report
    from sim.record import Run
    from sim.record.output import default_folder
    from sim.scene import Scene, load_scene
    from sim.view.window import has_display

    changes = o.overrides(settings)
    if not has_display():
        load(scene, changes)
        say("There is no display for the window, so this runs paper_both instead.")
        run_and_report(load_scene("paper_both"), out or default_folder("paper_both"), overwrite)
        return
    from sim.view import window

    def prepared() -> Scene:
        loaded = load(scene, changes)
        set_up(loaded).close()
        return loaded

    folders = window.play(prepared, Path(scene).stem, out or default_folder(scene), overwrite)
    from sim.view.plots import draw_run  # only now, as the window should open at once

    for folder in folders:
        recorded = Run(folder)
        draw_run(recorded)
        report(recorded.summary, folder)


def run(
    context: typer.Context,
    scene: o.SceneName,
    out: o.Out = None,
    settings: o.Settings = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 3 if the verdict is UNSAFE.")
    ] = False,
    overwrite: o.Overwrite = False,
    video: o.Video = None,
    size: o.Size = "1280x720",
    fps: o.Fps = None,
    video_start: o.From = 0.0,
    video_end: o.To = None,
    side_by_side: o.SideBySide = False,
    force: o.Force = None,
    columns: o.Columns = None,
    time_column: o.TimeColumn = None,
    topic: o.Topic = None,
    time_unit: o.TimeUnit = None,
    force_unit: o.ForceUnit = None,
    torque_unit: o.TorqueUnit = None,
    axes: o.Axes = None,
    scale: o.Scale = None,
    rate: o.Rate = None,
    start: o.Start = None,
    end: o.End = None,
    tare: o.Tare = None,
    time_origin: o.TimeOrigin = None,
    decimal: o.Decimal = None,
    bad_rows: o.BadRows = None,
    backwards: o.Backwards = None,
) -> None:
    """Simulate a scene, or a recorded run again, with no window."""
    from sim.cli.single import load_with_force, run_and_report
    from sim.cli.video import VideoExport
    from sim.record.output import default_folder

    loaded, human = load_with_force(scene, o.overrides(settings), force, context.params)
    export = VideoExport.plan(
        video, size, fps, video_start, video_end, side_by_side, overwrite, loaded, out
    )
    recorded = run_and_report(loaded, out or default_folder(scene), overwrite, human)
    if export:
        export.write(recorded)
    if strict and (recorded.summary.distance_broken or recorded.summary.touched_too_fast):
        raise typer.Exit(o.UNSAFE)


def check(scene: o.SceneName, settings: o.Settings = None) -> None:
    """Print what is understood of a scene or an arm, without simulating."""
    from sim.cli.overview import say_overview
    from sim.cli.single import load_with_force

    say_overview(load_with_force(scene, o.overrides(settings), None, {}, in_full=True)[0])


def replay(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.")],
    video: o.Video = None,
    size: o.Size = "1280x720",
    fps: o.Fps = None,
    video_start: o.From = 0.0,
    video_end: o.To = None,
    side_by_side: o.SideBySide = False,
    overwrite: o.Overwrite = False,
) -> None:
    """Play a run folder in the window, or into a video."""
    from sim.cli.video import VideoExport
    from sim.errors import InputError
    from sim.record import Run
    from sim.view.window import has_display

    recorded = Run(folder)
    export = VideoExport.plan(
        video, size, fps, video_start, video_end, side_by_side, overwrite, recorded.scene
    )
    if recorded.summary.measured:
        from sim.cli.single import report_recording

        report_recording(recorded)
    if export:
        export.write(recorded)
    elif has_display():
        from sim.view.window import replay as show

        show(recorded)
    else:
        raise InputError("there is no display for the window. Add --video FILE to make a video.")


def scenes() -> None:
    """List the built-in scenes."""
    from sim.cli.console import say
    from sim.scene import builtin_scenes, load_scene

    width = max(map(len, builtin_scenes()))
    for name in builtin_scenes():
        say(f"{name:{width}}  {load_scene(name).description}")
