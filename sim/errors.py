"""Errors of the simulator, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches

from controllers.errors import PushsafeError


class InputError(PushsafeError):
    """A scene, force file, run folder or option is wrong. The command exits with status 2."""


class RunError(PushsafeError):
    """The input was sound but the work could not finish. The command exits with status 1."""


def what_to_install(module: str) -> str:
    """A sentence for a module that could not be imported."""
    package = module.partition(".")[0]
    if package == "rclpy" or package.endswith(("_msgs", "_srvs", "_interfaces")):
        return (
            f"this needs {package} from ROS 2. Source its setup.bash, and install pushsafe with "
            "the Python that ROS uses, in a venv made with --system-site-packages."
        )
    return (
        f"this needs {package}, which is not installed. `pip install .` in pushsafe's folder adds "
        "all that the minimal install leaves out."
    )


def shorten(text: str, most: int = 60) -> str:
    """At most `most` characters of `text`, to quote in a message."""
    return text if len(text) <= most else text[: most - 1] + "…"


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices` to a misspelt `word`, or lists them all."""
    known = list(choices)
    nearest = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(known)}."
