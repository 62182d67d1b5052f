"""The figure of `compare`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from sim.record import Run
from sim.view.plots.panels import draw_clearance, draw_stage
from sim.view.plots.style import BLUE, MAX_POINTS, PURPLE, RED, figure, shared_legend

_METHODS = {
    "admittance": ("plain admittance", RED),
    "potential_field": ("potential field", PURPLE),
    "ecbf": ("ECBF-QP", BLUE),
}
_MEASURES = {
    "min_clearance": ("Least clearance [mm]", 1e3),
    "rms_compensation": ("RMS added force [N]", 1.0),
    "rms_jerk": ("RMS jerk [m/s³]", 1.0),
    "max_tracking_error": ("Worst tracking error [mm]", 1e3),
}


def draw_comparison(runs: Mapping[tuple[str, str], Run], out: Path) -> None:
    """`runs` by method and tracker. The curves show the first tracker."""
    first = next(iter(runs))
    logs = {method: runs[method, first[1]].log(MAX_POINTS) for method in _METHODS}
    with figure(out / "comparison.png", (10.0, 6.4), pdf=True) as fig:
        rows = fig.add_gridspec(2, height_ratios=[3, 2])
        upper, lower = fig.add_subfigure(rows[0]), fig.add_subfigure(rows[1])
        panels = upper.subplot_mosaic("pc;pf", width_ratios=[2, 3])
        seen = np.vstack([log.vectors()[:, :2] for log in logs.values()])
        draw_stage(panels["p"], runs[first].stage_at(0.0), seen)
        for method, log in logs.items():
            label, color = _METHODS[method]
            panels["p"].plot(log["x"], log["y"], color=color, label=label)
            draw_clearance(panels["c"], log, color)
            panels["f"].plot(log["t"], np.linalg.norm(log.vectors("comp_"), axis=1), color=color)
        panels["c"].set_yscale("symlog", linthresh=1.0)
        panels["c"].yaxis.set_major_formatter("{x:g}")
        panels["f"].set(xlabel="time [s]", ylabel="added force [N]", xmargin=0)
        for panel, measure in zip(lower.subplots(1, len(_MEASURES), sharey=True), _MEASURES):
            _draw_bars(panel, runs, measure)
        shared_legend(fig, [panels["p"]])


def _draw_bars(panel: Axes, runs: Mapping[tuple[str, str], Run], measure: str) -> None:
    title, scale = _MEASURES[measure]
    values = [scale * (getattr(run.summary, measure) or 0.0) for run in runs.values()]
    names = [f"{_METHODS[method][0]}, {tracker.replace('_', ' ')}" for method, tracker in runs]
    panel.barh(names, values, color=[_METHODS[method][1] for method, _ in runs], height=0.7)
    for place, value in enumerate(values):
        panel.annotate(f"{value:.3g}", (max(value, 0), place), (3, -3), textcoords="offset points")
    low, high = min(*values, 0.0), max(*values, 0.0)
    panel.set(
        title=title, xlim=(low, high + (0.35 * (high - low) or 1.0)), ylim=(len(values) - 0.4, -0.6)
    )
