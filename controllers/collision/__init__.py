"""The arm's collision geometry as convex hulls, and distances between them."""

from controllers.collision.hulls import CARRIED, TOOL, Hull, Hulls
from controllers.collision.spheres import Cover

__all__ = ["CARRIED", "TOOL", "Cover", "Hull", "Hulls"]
