"""DDS finds whoever is on the network, which in a lab may be a real robot."""

import os
import socket
from pathlib import Path


def why_not_isolated():
    """Empty only in a network namespace that .ci/ros made, with nothing but loopback."""
    outer = os.environ.get("OUTER_NETWORK")
    if not outer or str(Path("/proc/self/ns/net").readlink()) == outer:
        return "DDS may start only in a network namespace of its own; .ci/ros makes one"
    others = [name for _, name in socket.if_nameindex() if name != "lo"]
    return f"DDS may not start beside {', '.join(others)}" if others else ""
