"""Scenes: their schema, loading and saving, and what is built from them."""

from sim.scene.arm import Arm
from sim.scene.library import builtin_scenes
from sim.scene.loading import change_scene, load_scene
from sim.scene.saving import save_scene
from sim.scene.schema import Scene
from sim.scene.stage import Boundary, Stage

__all__ = [
    "Arm",
    "Boundary",
    "Scene",
    "Stage",
    "builtin_scenes",
    "change_scene",
    "load_scene",
    "save_scene",
]
