"""The scene file format: its schema, loading and saving."""

from sim.scene.library import builtin_scenes
from sim.scene.loading import change_scene, load_scene
from sim.scene.saving import save_scene
from sim.scene.schema import Scene

__all__ = ["Scene", "builtin_scenes", "change_scene", "load_scene", "save_scene"]
