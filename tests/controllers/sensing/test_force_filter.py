import numpy as np
import pytest

from controllers import ForceFilter


def test_the_force_filter_has_its_cutoff_and_dead_band():
    low_pass, time = ForceFilter(cutoff=10), np.arange(2000) * 1e-3
    out = [low_pass.step([np.sin(20 * np.pi * t), 0, 0, 0, 0, 0], 1e-3)[0] for t in time]
    assert max(out[1000:]) == pytest.approx(1 / np.sqrt(2), rel=0.01)
    band = ForceFilter(dead_band=1.0, torque_dead_band=0.5)
    assert band.step([3, 4, 0, 0, 0, 0.4], 1e-3) == pytest.approx([2.4, 3.2, 0, 0, 0, 0])
