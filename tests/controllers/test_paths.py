import numpy as np
import pytest

from controllers.paths import Circle, Waypoints
from tests.support import jacobian


@pytest.mark.parametrize(
    "path", [Circle((1, 2), 0.3, 1.7), Waypoints([0, 1, 3], [(0, 0), (1, 2), (0, 0)], loop=True)]
)
@pytest.mark.parametrize("time", [0.3, 1.9, 4.4])
def test_path_derivatives_match_finite_differences(path, time):
    rates = jacobian(lambda t: path.at(t[0])[:2], [time])[..., 0]
    np.testing.assert_allclose(path.at(time)[1:], rates, atol=1e-6)
