"""python -m benchmarks [NAME...]"""

import os
import platform
import sys
from importlib import import_module

NAMES = ("control", "loop", "sweep", "window", "force_loading")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    names, sys.argv = sys.argv[1:] or NAMES, sys.argv[:1]
    for name in names:
        print(f"\n## {name}", flush=True)
        import_module(f"benchmarks.{name}").main()
