"""Figures for run folders, studies and publications."""

from sim.view.plots.comparison import draw_comparison
from sim.view.plots.paper import draw_paper
from sim.view.plots.run import draw_run
from sim.view.plots.sweep import draw_sweep

__all__ = ["draw_comparison", "draw_paper", "draw_run", "draw_sweep"]
