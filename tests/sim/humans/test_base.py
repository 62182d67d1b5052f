from itertools import count

import numpy as np
import pytest

from controllers import ParameterError
from tests.support import simulate


class Ramp:
    """A force that grows with time, in the form that `pack` gives it."""

    def __init__(self, pack):
        self.pack = pack

    def wrench(self, time, tool, stage):
        return self.pack([1000 * time, -2, 0, 0, 0, 0])


def reusing(array):
    def fill(values):
        array[:] = values
        return array

    return fill


@pytest.mark.parametrize("scene", ["playground", "panda"])
@pytest.mark.parametrize(
    "pack",
    [lambda v: v[:2], lambda v: np.array(v[:3]), iter, reusing(np.zeros(6)), reusing([])],
    ids=["two", "three", "iterator", "reused array", "reused list"],
)
def test_every_form_of_a_push_gives_the_same_samples(scene, pack):
    samples = simulate(scene, {"duration": 0.003}, Ramp(pack))
    assert [sample.wrench for sample in samples] == [(n, -2, 0, 0, 0, 0) for n in range(3)]


@pytest.mark.parametrize(
    "push",
    [
        (),
        [1],
        [1] * 4,
        [1] * 7,
        count(),
        None,
        5.0,
        "12",
        {1, 2},
        {0: 1, 1: 2},
        np.eye(3),
        [1, "x"],
    ],
)
def test_anything_else_gets_our_error(push):
    with pytest.raises(ParameterError, match=r"Human's wrench\(\) must return .* 2 or 3"):
        simulate("playground", {"duration": 0.001}, Ramp(lambda _: push))
