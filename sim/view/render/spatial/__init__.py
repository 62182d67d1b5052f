"""The three-dimensional view, rendered in software so that it needs no graphics card."""

from sim.view.render.spatial.view import SpatialView

__all__ = ["SpatialView"]
