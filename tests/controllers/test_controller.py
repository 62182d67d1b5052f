import math

import pytest

from controllers import Admittance, Compensator, Controller, ForceFilter, ParameterError, Status
from controllers.models import TwoLinkArm
from tests.support import paper_dynamics


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e300])
@pytest.mark.parametrize("where", range(3))
def test_a_bad_measurement_never_reaches_the_motors(bad, where):
    arm, q = TwoLinkArm(), [0.5236, 2.0944]
    reference = Compensator(Admittance(2, 20, 50), [], arm.tool_position(q))
    controller = Controller(arm, reference, force_filter=ForceFilter(30))
    measured = [list(q), [0.0, 0.0], [0.0, 0.0]]
    measured[where][0] = bad
    faulty, after = controller.step(*measured), controller.step(q, [0, 0], [0, 0])
    assert (faulty.status, after.status) == (Status.FAULT, Status.FREE)
    for command in (faulty, after):
        assert command.torque == pytest.approx(paper_dynamics(q, [0, 0])[1], abs=1e-6)


def test_a_wrong_size_is_refused():
    controller = Controller(TwoLinkArm(), Compensator(Admittance(2, 20, 50), [], (0, 0)))
    with pytest.raises(ParameterError, match="2 joints, got 3"):
        controller.step([0, 1, 2], [0, 0, 0], [0, 0])
    with pytest.raises(ParameterError, match="got 4"):
        controller.step([0, 1], [0, 0], [0, 0, 0, 0])
