import numpy as np
import pytest

from controllers.barriers import (
    JointTravelBarrier,
    SelfCollisionBarrier,
    SingularityBarrier,
)
from tests.controllers.arms import ARMS, check_gaps, load


@pytest.mark.parametrize("name", ARMS)
def test_the_arms_own_gaps_match_finite_differences(name):
    model, cover = load(name)
    check_gaps(model, SingularityBarrier(model))
    if name != "two_link":
        check_gaps(
            model, JointTravelBarrier(model.lower, model.upper, np.ones(model.joints)), "exact"
        )
    if len(cover.pairs):
        check_gaps(model, SelfCollisionBarrier(cover, 0.01), "cautious")
