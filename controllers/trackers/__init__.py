"""Tracking laws, which make the arm follow the safe reference."""

from controllers.trackers.barrier_lyapunov import BarrierLyapunov
from controllers.trackers.base import Tracker
from controllers.trackers.computed_torque import ComputedTorque
from controllers.trackers.fxtismc import FxTISMC, SlidingGains

__all__ = ["BarrierLyapunov", "ComputedTorque", "FxTISMC", "SlidingGains", "Tracker"]
