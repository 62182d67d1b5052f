"""Runs a simulation in real time: paced, recorded, and in a process of its own."""

from sim.live.process import runner_process
from sim.live.runner import LiveRunner, Report

__all__ = ["LiveRunner", "Report", "runner_process"]
