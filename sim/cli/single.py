"""One run from the command line, from its flags to its verdict."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from sim.assembly.automatic import choose_scene
from sim.cli.console import progress_bar, say, warn
from sim.cli.overview import say_choices, say_main_choices
from sim.cli.verdict import report
from sim.errors import InputError, RunError
from sim.forces import ForceOptions, check_run_length
from sim.humans import Human, LoggedHuman
from sim.record import Recorder, Run
from sim.record.running import run_to_end
from sim.scene import Scene, change_scene, load_scene
from sim.scene.library import is_arm_file
from sim.scene.loading import make_scene
from sim.simulation import Simulation


def load(source: str, overrides: Mapping[str, Any], in_full: bool = False) -> Scene:
    """The scene that a command is given. For an arm's file, it says what was chosen."""
    if not is_arm_file(source):
        scene = load_scene(source, overrides)
        if scene.safety.protect == "arm" and _predates_hulls(Path(source)):
            warn(
                "version 0.1.0 recorded this run with spheres around the links. The repeat "
                "protects their hulls, so its path may differ."
            )
        return scene
    scene = make_scene(choose_scene(source, overrides), overrides)
    (say_choices if in_full else say_main_choices)(scene)
    return scene


def _predates_hulls(folder: Path) -> bool:
    """Whether it is a run folder of version 0.1.0, whose summary has no margin."""
    with suppress(InputError):
        return folder.is_dir() and Run(folder).summary.margin is None
    return False


def load_with_force(
    source: str,
    overrides: dict[str, Any],
    file: Path | None,
    flags: Mapping[str, Any],
    in_full: bool = False,
) -> tuple[Scene, Human | None]:
    """The scene, and its force file if it has one. `file` also sets the duration."""
    given = {f"force.{k}": v for k in ForceOptions.model_fields if (v := flags.get(k)) is not None}
    if file:
        given |= {"force.file": str(file), "force.legacy": False}
    elif given and load(source, overrides).force is None:
        raise InputError(f"{', '.join(given)}: there is no force file to read. Add --force FILE.")
    scene = load(source, overrides | given, in_full)
    if scene.force is None:
        return scene, None
    human = LoggedHuman(scene.force)
    say(human.log.description)
    warn(*human.log.warnings)
    if scene.planar and human.log.wrench[:, 2].any():
        say("The arm is planar, so fz is left out; --axes picks other axes.")
    if file and "duration" not in overrides:
        scene = change_scene(scene, {"duration": max(human.log.duration, scene.timestep)})
    warn(*check_run_length(human.log, scene.duration))
    return scene, human


def set_up(scene: Scene, human: Human | None = None) -> Simulation:
    """Bad input shows here, before any work, and the robot's warnings are printed."""
    simulation = Simulation(scene, human)
    warn(*simulation.arm.warnings)
    for note in simulation.exemptions.unusual if simulation.exemptions else ():
        say(note)
    return simulation


def report_recording(recorded: Run) -> None:
    """Of a real loop, which printed no verdict, and may have had no Matplotlib for its figures."""
    report(recorded.summary, recorded.folder)
    if not os.path.lexists(recorded.folder / "signals.png"):
        from sim.view.plots import draw_run

        with suppress(RunError):  # a folder that is read-only still plays
            draw_run(recorded)


def run_and_report(scene: Scene, out: Path, overwrite: bool, human: Human | None = None) -> Run:
    with set_up(scene, human) as simulation:
        recorder = Recorder(simulation, out, overwrite)
        with progress_bar("Simulating") as progress:
            try:
                run_to_end(simulation, recorder, lambda done: progress(done, scene.steps))
            except KeyboardInterrupt:
                warn(f"interrupted; the first {recorder.summary.duration:g} s are in {out}")
                raise
    from sim.view.plots import draw_run  # after the run, which should start at once

    recorded = Run(out)
    draw_run(recorded)
    report(recorded.summary, out)
    return recorded
