"""Figures for run folders, studies and publications."""

from sim.view.figures.comparison import draw_comparison
from sim.view.figures.paper import draw_paper
from sim.view.figures.run import draw_run
from sim.view.figures.sweep import draw_sweep

__all__ = ["draw_comparison", "draw_paper", "draw_run", "draw_sweep"]
