"""A recorded run in the window."""

from sim.record import Run
from sim.view.replay.player import Player
from sim.view.viewer import show, stop_requests

__all__ = ["replay"]


def replay(run: Run) -> None:
    """Play the log of `run` until the user leaves. Raises InputError or RunError."""
    player = Player(run)
    with stop_requests() as stop:
        show(player, stop)
