"""The paper's six scenes and three figures."""

from pathlib import Path

from sim.record import Run, Summary
from sim.record.output import claim_folder
from sim.record.recorder import claim_run_subfolder
from sim.scene import builtin_scenes, load_scene
from sim.studies.runner import Runner
from sim.view.plots import draw_paper, draw_run


def run_paper(out: Path, overwrite: bool, runner: Runner) -> dict[str, Summary]:
    scenes = {name: load_scene(name) for name in builtin_scenes() if name.startswith("paper_")}
    claim_folder(out, overwrite)
    for name, scene in scenes.items():
        claim_run_subfolder(scene, out / name)
    summaries = runner.summaries(scenes, {name: out / name for name in scenes})
    runs = {name: Run(out / name) for name in scenes}
    for run in runs.values():
        draw_run(run)
    draw_paper(runs, out)
    return summaries
