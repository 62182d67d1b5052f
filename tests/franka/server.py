"""franka-sim with all its reflexes on, and its clock slowed by the factor that is given.

Its physics and its stream of states each follow the wall clock. On a computer that cannot give both
a turn every millisecond they drift apart, and the timestamps then lie. Slowing the clock keeps them
together. The client sees no difference, as the protocol counts time in cycles.
"""

import sys
import time

from franka_sim.run_server import main

slower, clock, sleep = float(sys.argv[1]), time.perf_counter, time.sleep
time.perf_counter = lambda: clock() / slower
time.sleep = lambda seconds: sleep(seconds * slower)
sys.argv[1:] = "--no-gripper", "--enforce-motion-limits", "--enforce-comm-constraints"
main()
