import pytest

from sim import InputError
from sim.view.video import VideoOptions


@pytest.mark.parametrize(
    ("fields", "flag"),
    [
        ({"size": (4097, 720)}, "--size"),
        ({"size": (640, 0)}, "--size"),
        ({"fps": 0}, "--fps"),
        ({"fps": 1000}, "--fps"),
        ({"start": -1.0}, "--from"),
        ({"start": float("nan")}, "--from"),
        ({"start": 2.0, "end": 2.0}, "--to"),
    ],
)
def test_bad_options_are_refused(fields, flag):
    with pytest.raises(InputError, match=flag):
        VideoOptions(**fields)
