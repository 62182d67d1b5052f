import pytest

from controllers import Admittance, ParameterError
from controllers.barriers import BarrierLaw


def test_bad_gains_are_refused_with_ones_that_work():
    with pytest.raises(ParameterError, match=r"complex roots.*Try \[500, 45\] or \[25, 10\]"):
        BarrierLaw((500, 10))
    with pytest.raises(ParameterError, match=r"too fast.*Try \[125, 25\], or a timestep of 0.005"):
        BarrierLaw((500, 50)).check_timestep(0.01)
    for gains, timestep in [
        ((500, 45), 1e-3),
        ((25, 10), 1e-3),
        ((125, 25), 0.01),
        ((500, 50), 0.005),
    ]:
        BarrierLaw(gains).check_timestep(timestep)
    with pytest.raises(ParameterError, match=r"mass must be above 0, got \[1.0, -2.0\]"):
        Admittance((1, -2), 1, 1)
