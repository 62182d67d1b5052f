"""The three-dimensional view, rendered with NumPy so that it needs no graphics card."""

from sim.view.drawing.space.scenery import Space

__all__ = ["Space"]
