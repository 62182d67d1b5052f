"""Studies of many runs: the paper's scenes, comparisons, stress tests and sweeps."""
