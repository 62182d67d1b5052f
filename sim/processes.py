"""Starts other processes of this same pushsafe."""

import sys
from pathlib import Path


def python_command(module: str, function: str = "main") -> list[str]:
    """Calls a function of ours. Not with `-m`, which would import from the working folder."""
    root = str(Path(__file__).parents[1])
    code = f"import sys; sys.path[0] = {root!r}; from {module} import {function}; {function}()"
    return [sys.executable, "-c", code]
