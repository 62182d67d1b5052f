import math

import pytest

from controllers import ParameterError
from controllers.people import BodyPart


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"region": "head"}, "unknown region 'head'. Choose from: skull, face"),
        ({"rule": "ssm"}, "unknown rule 'ssm'. Choose from: force, separation"),
        ({"radius": 0}, "radius must be above 0"),
        ({"speed": math.nan}, "speed must be finite"),
        ({"timeout": -1}, "timeout must be above 0"),
    ],
)
def test_a_wrong_argument_is_named(changes, message):
    with pytest.raises(ParameterError, match=message):
        BodyPart(**{"name": "a head", "region": "face", "radius": 0.1} | changes)


@pytest.mark.parametrize("reading", [((0, 0, math.nan), (0, 0, 0)), ((0, 0, 0), (0, 0, 0), -0.1)])
def test_a_bad_reading_is_refused_and_leaves_the_last(reading):
    part = BodyPart("a hand", "hand", 0.05)
    part.update((1, 2, 3), (4, 5, 6), age=0.03)
    with pytest.raises(ParameterError):
        part.update(*reading)
    assert part.reading == ((1, 2, 3), (4, 5, 6), 0.03)
