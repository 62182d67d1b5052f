"""python -m benchmarks [NAME...]"""

import os
import platform
import subprocess
import sys

NAMES = ("control", "panda", "people", "checks", "loop", "sweep", "window", "force_loading")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}", flush=True)
        # In a process of its own, so that one benchmark's memory is not counted in the next.
        if status := subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]):
            sys.exit(status)
