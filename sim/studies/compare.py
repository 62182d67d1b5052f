"""One scene under each way of staying safe, and each tracker."""

import math
from itertools import product
from pathlib import Path

from sim.assembly.controller import TRACKERS, make_controller
from sim.record import Run, Summary
from sim.record.output import claim_folder
from sim.record.recorder import claim_run_subfolder
from sim.scene import Scene, change_scene
from sim.studies.outcome import best_safe
from sim.studies.results import RESULTS, write_results
from sim.studies.runner import Runner
from sim.view.plots import draw_comparison

_RANGES = (0.015, 0.03, 0.06)  # m
_STRENGTHS = (0.001, 0.005, 0.025, 0.125)  # times the largest force that the barriers needed
_DAMPING_RATIOS = (0.5, 1.5)


def run_compare(
    scene: Scene, out: Path, overwrite: bool, runner: Runner
) -> tuple[dict[tuple[str, str], Summary], dict[str, float]]:
    """The summary for each method and tracker, and the potential field's tuned keys."""
    # Every tracker gets the same margin. A servo drive has no tracker to choose.
    scene = change_scene(scene, {"safety.margin": make_controller(scene).margin})
    trackers = list(TRACKERS) if scene.drive.kind == "torque" else ["servo"]
    names = list(product(("admittance", "potential_field", "ecbf"), trackers))
    folders = {name: out / "-".join(name) for name in names}
    claim_folder(out, overwrite, [RESULTS])
    for folder in folders.values():
        claim_run_subfolder(scene, folder)
    methods: dict[str, dict[str, object]] = {
        "admittance": {"safety.enabled": False},
        "ecbf": {"safety.enabled": True, "safety.method": "ecbf"},
        "potential_field": {"safety.enabled": True, "safety.method": "potential_field"},
    }
    needed = runner.summaries({0: change_scene(scene, methods["ecbf"])})[0].peak_compensation
    field = _tune_field(change_scene(scene, methods["potential_field"]), needed, out, runner)
    methods["potential_field"] |= field
    kinds = {name: name if name in TRACKERS else scene.tracker.kind for name in trackers}
    scenes = {
        (m, t): change_scene(scene, methods[m] | {"tracker.kind": kinds[t]}) for m, t in names
    }
    summaries = runner.summaries(scenes, folders)
    labelled = (({"method": m, "tracker": t}, summary) for (m, t), summary in summaries.items())
    write_results(out / RESULTS, labelled)
    draw_comparison({name: Run(folder) for name, folder in folders.items()}, out)
    return summaries, field


def _tune_field(scene: Scene, needed: float, out: Path, runner: Runner) -> dict[str, float]:
    """The safe field that intervenes least on this very push, which a real one could not know.

    If none is safe, the one that comes nearest.
    """
    mass, candidates = max(scene.admittance.mass), []
    for reach, share, ratio in product(_RANGES, _STRENGTHS, _DAMPING_RATIOS):
        force = max(needed, 1.0)
        damping = min(2 * ratio * math.sqrt(mass * force / reach), 0.5 * mass / scene.period)
        values = {"range": reach, "strength": share * force, "damping": damping}
        candidates.append({f"potential_field.{k}": float(f"{v:.3g}") for k, v in values.items()})
    found = dict(runner.each({n: change_scene(scene, keys) for n, keys in enumerate(candidates)}))
    outcomes = [found[index] for index in range(len(candidates))]
    write_results(out / "field_tuning.csv", zip(candidates, outcomes))
    if best := best_safe(outcomes):
        return candidates[best[0]]
    least = [-math.inf if isinstance(o, str) else o.min_clearance or 0.0 for o in outcomes]
    return candidates[least.index(max(least))]
