"""The paper's three figures, sized for a two-column page."""

from collections.abc import Mapping
from pathlib import Path

from sim.record import Run
from sim.view.plots.panels import draw_forces, draw_path, draw_position
from sim.view.plots.style import ORANGE, figure, shared_legend

_WIDTH = 7.1  # inches
_FIGURES = {
    "figure_2_workspace.png": {
        "paper_workspace": "Walls, no human force",
        "paper_workspace_force": "Walls, with the human force",
    },
    "figure_3_obstacle.png": {
        "paper_obstacle": "Obstacle, no human force",
        "paper_obstacle_force": "Obstacle, with the force",
        "paper_both": "Both, with the force",
    },
}


def draw_paper(runs: Mapping[str, Run], out: Path) -> None:
    _draw_admittance(runs["paper_admittance"], out / "figure_1_admittance.png")
    for name, titles in _FIGURES.items():
        _draw_columns({title: runs[scene] for scene, title in titles.items()}, out / name)


def _draw_admittance(run: Run, path: Path) -> None:
    log, stage = run.log(), run.stage_at(0.0)
    with figure(path, (_WIDTH, 3.9), pdf=True) as fig:
        panels = fig.subplot_mosaic("fp;xp;yp", gridspec_kw={"wspace": 0.08})
        for axis, style in (("x", "-"), ("y", "--")):
            force = log[f"force_{axis}"]
            panels["f"].plot(log["t"], force, style, color=ORANGE, label=f"human force, {axis}")
            draw_position(panels[axis], log, stage, axis)
        panels["f"].set(
            title="(a) The human force, and the tool over time", ylabel="force [N]", xmargin=0
        )
        panels["y"].set_xlabel("time [s]")
        draw_path(panels["p"], log, stage)
        panels["p"].set_title("(b) Plain admittance is unsafe")
        shared_legend(fig, list(panels.values()), columns=4)


def _draw_columns(runs: Mapping[str, Run], path: Path) -> None:
    square = min(_WIDTH / len(runs) - 0.5, 2.6)
    with figure(path, (_WIDTH, square + 5.3), pdf=True) as fig:
        grid = fig.subplots(5, len(runs), height_ratios=[square, *[0.9] * 4])
        for column, letter, (title, run) in zip(grid.T, "abc", runs.items()):
            log, stage = run.log(), run.stage_at(0.0)
            draw_path(column[0], log, stage)
            column[0].set(title=f"({letter}) {title}", xlim=(-0.17, 0.19), ylim=(-0.17, 0.19))
            for row, axis in enumerate("xy"):
                draw_position(column[1 + row], log, stage, axis)
                draw_forces(column[3 + row], log, axis)
            for panel in column[1:-1]:
                panel.tick_params(labelbottom=False)
            column[-1].set_xlabel("time [s]")
        for panel in grid[:, 1:].ravel():
            panel.set_ylabel("")
        for panel in grid[3:].ravel():  # a flat line should not look like noise
            low, high = panel.get_ylim()
            panel.set_ylim(min(low, -1.0), max(high, 1.0))
        fig.align_ylabels(grid[1:, 0])
        shared_legend(fig, grid.ravel(), columns=4)
