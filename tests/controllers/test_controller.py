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


def two_link(kind=Compensator):
    arm, q = TwoLinkArm(), [0.5236, 2.0944]
    return Controller(arm, kind(Admittance(2, 20, 50), [], arm.tool_position(q))), q


def test_a_refused_step_does_not_use_up_its_timestamp():
    controller, q = two_link()
    with pytest.raises(ParameterError):
        controller.step(q, [0, 0], [1], time=0.0)
    assert controller.step(q, [0, 0], [1, 0], time=0.0).status is Status.FREE


def test_a_new_model_is_used_from_the_next_step():
    controller, q = two_link()
    light = controller.step(q, [0, 0], [0, 0]).torque
    controller.model = TwoLinkArm(masses=(3.0, 2.0))
    assert controller.step(q, [0, 0], [0, 0]).torque == pytest.approx([2 * each for each in light])


def test_a_field_adds_its_force():
    controller, q = two_link()
    controller.field = type("Wind", (), {"force": lambda *_: (3.0, 0.0, 0.0)})()
    commands = [controller.step(q, [0, 0], [0, 0]) for _ in range(2)]
    assert commands[-1].setpoint.compensation == pytest.approx((3, 0, 0))


def test_a_references_own_step_is_called():
    class Deaf(Compensator):
        def step(self, wrench, **options):
            return super().step((0, 0), **options)

    accelerations = [
        controller.step(q, [0, 0], [10, 0]).setpoint.acceleration[0]
        for controller, q in (two_link(), two_link(Deaf))
    ]
    assert accelerations == pytest.approx([5, 0])
