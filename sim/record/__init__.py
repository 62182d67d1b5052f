"""Run folders: writing, reading and summarising them."""

from sim.record.folder import Run
from sim.record.log import Log
from sim.record.recorder import Recorder
from sim.record.running import run_scene
from sim.record.summary import Summary

__all__ = ["Log", "Recorder", "Run", "Summary", "run_scene"]
