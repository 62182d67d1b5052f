"""The one drawing routine, for the window, replay and video."""

from sim.view.drawing.camera import Camera
from sim.view.drawing.canvas import Canvas
from sim.view.drawing.layout import Layout
from sim.view.drawing.picture import Picture

__all__ = ["Camera", "Canvas", "Layout", "Picture"]
