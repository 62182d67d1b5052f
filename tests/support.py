"""Helpers that several test files use."""

from pathlib import Path

import numpy as np
import pytest

from sim import Simulation, change_scene, load_scene
from sim.scene.messages import table_at
from sim.studies.stress import rough_scene

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"


class Push:
    """A constant wrench."""

    def __init__(self, *wrench):
        self.values = (*map(float, wrench), *[0.0] * (6 - len(wrench)))

    def wrench(self, time, tool, stage):
        return self.values


def mostly_slow(cases, quick=(0,)):
    """For `parametrize`: all but the cases with these indices are left to `make test-slow`."""
    return [
        pytest.param(
            *(case if isinstance(case, tuple) else [case]),
            marks=() if index in quick else pytest.mark.slow,
        )
        for index, case in enumerate(cases)
    ]


def attacked(scene, seed=0, run=3, kind="adversary"):
    """As in that run of `stress`, but with this human."""
    human = {"human.kind": kind, "human.peak": scene.stress.force}
    return change_scene(rough_scene(scene, seed, run), human)


def simulate(scene, overrides=None, human=None):
    """Every sample of a run."""
    loaded = load_scene(scene, overrides)
    with Simulation(loaded, human) as simulation:
        return [simulation.step() for _ in range(loaded.steps)]


def column(samples, name):
    return np.array([getattr(sample, name) for sample in samples])


def speeds(samples):
    return np.linalg.norm(np.diff(column(samples, "tool"), axis=0), axis=1) / 1e-3


def jacobian(function, at, step=1e-6):
    """By central differences; the last axis is the input's."""
    at = np.asarray(at, dtype=float)
    sides = [np.subtract(function(at + d), function(at - d)) for d in step * np.eye(len(at))]
    return np.stack(sides, axis=-1) / (2 * step)


def paper_dynamics(q, rate):
    """M, C + G, the disturbance F and the Jacobian J, as the paper prints them."""
    m1, m2, l1, l2, g = 1.5, 1.0, 0.3, 0.3, 9.81
    c1, s1, c2, s2 = np.cos(q[0]), np.sin(q[0]), np.cos(q[1]), np.sin(q[1])
    c12, s12 = np.cos(q[0] + q[1]), np.sin(q[0] + q[1])
    coupling = m2 * l2**2 + m2 * l1 * l2 * c2
    mass = [
        [m2 * l2**2 + 2 * m2 * l1 * l2 * c2 + (m1 + m2) * l1**2, coupling],
        [coupling, m2 * l2**2],
    ]
    coriolis = m2 * l1 * l2 * s2 * np.array([-(rate[1] ** 2) - 2 * rate[0] * rate[1], rate[0] ** 2])
    gravity = m2 * l2 * g * c12 + np.array([(m1 + m2) * l1 * g * c1, 0])
    disturbance = (2 * c1 * s2 + 5 * c1**2) * np.array([1, -1])
    tool = [[-l1 * s1 - l2 * s12, -l2 * s12], [l1 * c1 + l2 * c12, l2 * c12]]
    return np.array(mass), coriolis + gravity, disturbance, np.array(tool)


def scene_keys(parts=(), tables=False):
    """Each dotted key of the schema with its field; with `tables`, also those of the tables."""
    for name, field in table_at(parts).model_fields.items():
        key = (*parts, name)
        is_table = table_at(key) and name != "motion"  # that has the keys of `path`
        if tables or not is_table:
            yield ".".join(key).replace(".0", ".N"), field
        if is_table:
            yield from scene_keys((*key, "0") if name in ("obstacles", "people") else key, tables)
