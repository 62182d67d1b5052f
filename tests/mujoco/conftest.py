import pytest

from tests.mujoco.arms import ARMS


@pytest.fixture(params=ARMS, ids=lambda robot: robot.name)
def robot(request):
    return request.param
