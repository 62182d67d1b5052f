"""How much of a guided motion each way of protecting people leaves."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from controllers.people import REGIONS
from controllers.vectors import Array
from sim.assembly import Arm
from sim.errors import InputError
from sim.record import Run, Summary
from sim.record.output import claim_folder
from sim.record.recorder import claim_run_subfolder
from sim.scene import Scene, change_scene
from sim.studies.results import RESULTS, write_results
from sim.studies.runner import Runner
from sim.view.plots import draw_run

RULES = ("unprotected", "force_limiting", "separation", "slow")
_POSES = 200  # of a run, in which the tool is weighed
_MOVED = 0.01  # m


class Trial(NamedTuple):
    summary: Summary
    path: float  # the length of the tool's path, as a share of the unprotected one
    on_time: float  # the share of the unprotected velocity that it has, moment by moment


def run_rules(
    scene: Scene, out: Path, overwrite: bool, runner: Runner
) -> tuple[dict[str, Trial], float]:
    """A trial for each of `RULES`, and the fixed speed of the last [m/s]."""
    if not scene.people:
        raise InputError("--of people: the scene has no [[people]]. Try the scene shared_bench.")
    folders = {rule: out / rule for rule in RULES}
    claim_folder(out, overwrite, [RESULTS])
    for folder in folders.values():
        claim_run_subfolder(scene, folder)
    scenes = {
        "unprotected": _under(scene, "force", enforce=False),
        "force_limiting": _under(scene, "force"),
        "separation": _under(scene, "separation"),
    }
    summaries = runner.summaries(scenes, folders)
    slow = _safe_speed(scene, Run(folders["unprotected"]))
    slowed = change_scene(scenes["unprotected"], {"limits.tool_speed": slow})
    summaries |= runner.summaries({"slow": slowed}, folders)

    runs = {rule: Run(folder) for rule, folder in folders.items()}
    moves = {rule: np.diff(run.log().vectors(), axis=0) for rule, run in runs.items()}
    trials = {rule: Trial(summaries[rule], *_kept(moves[rule], moves[RULES[0]])) for rule in RULES}
    rows = (
        ({"rule": r, "path": t.path, "on_time": t.on_time}, t.summary) for r, t in trials.items()
    )
    write_results(out / RESULTS, rows)
    for run in runs.values():
        draw_run(run)
    return trials, slow


def _under(scene: Scene, rule: str, enforce: bool = True) -> Scene:
    """A guide cannot be kept apart from the arm, so stays under force limiting."""
    changes: dict[str, object] = {}
    for index, person in enumerate(scene.people):
        changes[f"people.{index}.rule"] = "force" if person.motion == "guide" else rule
        changes[f"people.{index}.enforce"] = enforce
    return change_scene(scene, changes)


def _safe_speed(scene: Scene, run: Run) -> float:
    """With no tracker the face may be anywhere: what it permits of the tool at its heaviest."""
    model, heaviest = Arm(scene).model, 0.0
    for pose in run.log(_POSES).joints("q"):
        arm = model.at_rest(pose)
        jacobian = arm.tool_jacobian[:3]
        mobility = jacobian @ np.linalg.solve(arm.mass_matrix, jacobian.T)
        heaviest = max(heaviest, 1 / max(np.linalg.eigvalsh(mobility)[0], 1e-9))
    permitted = REGIONS["face"].permitted_speed(heaviest * (1 + max(scene.plant.mass_error, 0.0)))
    return min(math.floor(1e3 * permitted) / 1e3, scene.limits.tool_speed)


def _kept(moves: Array, free: Array) -> tuple[float, float]:
    """Both are (steps, 3) m. Catching up later lengthens the path, but is not on time."""
    lengths = np.linalg.norm(free, axis=1)
    if (total := lengths.sum()) < _MOVED:
        raise InputError("the tool hardly moves, so there is nothing to compare. Add a [human].")
    along = (moves * free).sum(axis=1) / np.maximum(lengths, 1e-12)
    path = np.linalg.norm(moves, axis=1).sum()
    return float(path / total), float(along.clip(0.0, lengths).sum() / total)
