"""The three-dimensional view, rendered with NumPy so that it needs no graphics card."""

from sim.view.render.spatial.view import SpatialView

__all__ = ["SpatialView"]
