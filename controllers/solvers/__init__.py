"""Quadratic-program solvers behind one interface."""

from importlib import import_module

from controllers.errors import ParameterError
from controllers.solvers.base import Solution, Solver

__all__ = ["Solution", "Solver"]

# Imported on demand: CVXPY alone takes a second.
SOLVERS = {"daqp": "DaqpSolver", "clarabel": "ClarabelSolver", "cvxpy": "CvxpySolver"}


def make_solver(name: str) -> Solver:
    if name not in SOLVERS:
        raise ParameterError(f"unknown solver '{name}'. Choose from: auto, {', '.join(SOLVERS)}.")
    return getattr(import_module(f"{__name__}.{name}_solver"), SOLVERS[name])()
