"""The simulation behind the window: paced, recorded, and in a process of its own."""

from sim.view.live.engine import Engine, Report
from sim.view.live.remote import remote_engine

__all__ = ["Engine", "Report", "remote_engine"]
