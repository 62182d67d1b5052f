"""One grip on a light, a heavy and an adaptive admittance."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from controllers.admittance.adaptive import MASS_TIME
from sim.assembly.controller import stiffest_grip_of
from sim.record import Run, Summary
from sim.record.output import claim_folder
from sim.record.recorder import claim_run_subfolder
from sim.scene import Scene, change_scene
from sim.studies.results import RESULTS, write_results
from sim.studies.runner import Runner
from sim.view.plots.comparison import draw_admittances

_RESERVE = 1.5  # times the scene's stiffest grip, which the heavy gains must take
_STEP, _MOST_STEPS = 1.1, 80  # of the search for their damping


class Trial(NamedTuple):
    summary: Summary
    guiding_force: float  # N, RMS until the grip first stiffens


def run_admittances(scene: Scene, out: Path, overwrite: bool, runner: Runner) -> dict[str, Trial]:
    """The scene's own gains are the light ones."""
    light = change_scene(scene, {"admittance.adaptive": False})
    adaptive = change_scene(scene, {"admittance.adaptive": True})
    scenes = {"light": light, "heavy": heavy_scene(light), "adaptive": adaptive}
    folders = {name: out / name for name in scenes}
    claim_folder(out, overwrite, [RESULTS])
    for folder in folders.values():
        claim_run_subfolder(scene, folder)
    summaries = runner.summaries(scenes, folders)
    runs = {name: Run(folder) for name, folder in folders.items()}
    forces = {name: _guiding_force(run) for name, run in runs.items()}
    labels = ({"admittance": name, "guiding_force": force} for name, force in forces.items())
    write_results(out / RESULTS, zip(labels, summaries.values()))
    draw_admittances(runs, forces, out)
    return {name: Trial(summaries[name], forces[name]) for name in scenes}


def heavy_scene(scene: Scene) -> Scene:
    """With at least twice the damping, and enough for the scene's stiffest grip. The mass grows
    with it as it does in adaptation."""
    gains, axes = scene.admittance.build(), len(scene.axes)
    needed, added = _RESERVE * max(scene.grip_stiffnesses), max(*gains.damping, 1.0)
    for _ in range(_MOST_STEPS):
        mass = [round(each + MASS_TIME * added, 3) for each in gains.mass[:axes]]
        damping = [round(each + added, 3) for each in gains.damping[:axes]]
        heavy = change_scene(scene, {"admittance.mass": mass, "admittance.damping": damping})
        if stiffest_grip_of(heavy) >= needed:
            break
        added *= _STEP
    return heavy


def _guiding_force(run: Run) -> float:
    log = run.log()
    stiffness = log["grip_stiffness"]
    first = stiffness[np.argmax(stiffness > 0)]
    relaxed = np.maximum.accumulate(stiffness) <= first
    return float(np.sqrt(np.square(log.vectors("force_")[relaxed]).sum(axis=1).mean()))
