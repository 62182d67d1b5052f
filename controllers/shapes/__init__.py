"""Convex shapes that give their signed distance, its gradient and its curvature."""

from controllers.shapes.solids import Box, Capsule, HalfSpace, Shape, Sphere
from controllers.shapes.walls import box_walls, polygon_walls

__all__ = ["Box", "Capsule", "HalfSpace", "Shape", "Sphere", "box_walls", "polygon_walls"]
