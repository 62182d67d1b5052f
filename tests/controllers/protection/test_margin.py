import warnings

import pytest

from controllers import Drive, Noise, SafeController, Safety
from controllers.trackers import BarrierLyapunov
from tests.support import ROOT


def build(**options):
    arm, safety = ROOT / "examples/scara.urdf", Safety(margin="auto")
    return SafeController(arm, None, [-0.7, 1.5, 0.12], safety=safety, **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"drive": Drive("position", lag=0.15)}, "lag of 0.15 s at a limits.joint_acceleration"),
        ({"drive": Drive("position", stiffness=5)}, "drive.stiffness"),
        ({"drive": Drive("velocity"), "noise": Noise(0.01)}, "noise of 0.01 rad"),
        ({"noise": Noise(position_bias=0.05)}, "position_bias of 0.05 rad"),
        ({"tracker": BarrierLyapunov([0.1] * 3)}, "tube of up to 0.1 rad"),
    ],
)
def test_an_absurd_margin_is_reported_with_its_cause(options, cause):
    with pytest.warns(UserWarning, match=f"margin is .* mm.*{cause}"):
        build(**options)


def test_an_ordinary_margin_is_not():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert build(drive=Drive("position", 0.008, 0.025)).margin < 0.025
