"""Supervise: whether the arm runs, brakes or stops, and the status that says so."""
