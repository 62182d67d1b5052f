"""Renders one frame, for the window, replay and video alike."""

from sim.view.render.camera import Camera
from sim.view.render.canvas import Canvas
from sim.view.render.layout import Layout
from sim.view.render.renderer import Renderer

__all__ = ["Camera", "Canvas", "Layout", "Renderer"]
