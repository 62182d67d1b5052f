"""What the live window and the replay share: the loop, the camera, help, notes and capture."""

from sim.view.viewer.base import Viewer
from sim.view.viewer.input import Drag, Key, Pointer
from sim.view.viewer.loop import show, stop_requests

__all__ = ["Drag", "Key", "Pointer", "Viewer", "show", "stop_requests"]
