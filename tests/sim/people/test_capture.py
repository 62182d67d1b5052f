import re

import numpy as np
import pytest

from sim import InputError
from sim.people import POINTS
from sim.people.capture import read_capture
from sim.scene.people import Person
from tests.sim.people import captures as made

UPSIDE_DOWN = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])


@pytest.fixture
def read(tmp_path):
    def call(content, **keys):
        if isinstance(content, str):
            (file := tmp_path / "take.bvh").write_text(content)
        else:
            file = made.write_c3d(tmp_path / "take.c3d", content, keys.pop("stated", "mm"))
        return read_capture(Person(file=str(file), **keys))

    return call


def assert_raises_the_arm(capture):
    for time in (0.0, 0.51, 1.0, 9.0):
        wrist = capture.pose(time)[POINTS.index("right_wrist")]
        assert wrist == pytest.approx(made.right_wrist(min(time, 1.0)), abs=0.005)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ({"style": made.PLAIN}, "in cm.*y up"),
        ({"style": made.MIXAMO, "unit": 0.0254 / 0.45}, "in inches / 0.45"),
        (
            {"style": made.BLENDER, "unit": 1, "axes": np.eye(3), "every_position": True},
            "m,.* z up",
        ),
        ({"style": made.BIPED, "unit": 0.0254, "axes": UPSIDE_DOWN}, "in inches,.*-z up"),
    ],
)
def test_a_skeletons_names_unit_and_axis_are_found(read, written, words):
    capture = read(made.bvh(**written))
    assert_raises_the_arm(capture)
    assert re.search(words, capture.understood["unit and axis"])


def test_short_gaps_are_bridged_and_missing_legs_estimated(read):
    points = made.markers()
    points["RWRA"][24:28] = np.nan
    capture = read(points)
    assert_raises_the_arm(capture)
    assert "up to 4 of a point are bridged" in capture.understood["frames"]
    assert "left knee" in capture.understood["estimated"]


def test_a_long_gap_is_refused_with_its_marker_and_time(read):
    points = made.markers()
    points["LELB"][10:40] = np.nan
    with pytest.raises(InputError, match=r"take.c3d: 'LELB' is lost for 0.60 s from t = 0.18 s"):
        read(points)


def test_an_odd_unit_is_refused_and_the_advice_works(read):
    with pytest.raises(InputError, match=r"not human in any usual unit.* 0\.204 makes it"):
        read(made.bvh(unit=0.2))
    assert_raises_the_arm(read(made.bvh(unit=0.2), unit=0.2))
    with pytest.raises(InputError, match="not human"):  # in the nearest unit they are 2.3 m tall
        read(made.bvh(unit=0.0425))
    with pytest.raises(InputError, match="not human in the unit that it states"):
        read(made.markers(), stated="m")


def test_an_unclear_up_axis_is_refused_until_it_is_given(read):
    with pytest.raises(InputError, match=r"leans between the axes . and ., so .* `up`"):
        read(made.bvh(lean=45))
    x, _, z = np.subtract(*read(made.bvh(lean=45), up="y").pose(0)[[1, 0]])
    assert x == pytest.approx(z) == pytest.approx(0.44 / 2**0.5)


def test_one_of_two_subjects_must_be_chosen(read):
    points = {f"A:{name}": each[::-1] for name, each in made.markers().items()}
    points |= {f"B:{name}": each for name, each in made.markers().items()}
    with pytest.raises(InputError, match=r"holds A and B\. Choose one as `subject`"):
        read(points)
    assert_raises_the_arm(read(points, subject="B"))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-400], r"declares 51 frames of 54 values, but has \d+ such"),
        (lambda text: text[:300], "ends before its first frame"),
        (lambda text: text.replace("OFFSET", "OFSET", 1), "not valid BVH: Expected OFFSET"),
        (lambda text: text.replace("LeftElbow", "Bone7"), "has no left elbow among Hips, Neck"),
        (lambda text: text.replace("RightElbow", "LeftElbow"), "2 points called 'LeftElbow'"),
        (lambda text: text.replace("Time: 0.02", "Time: 0"), "no frame rate"),
    ],
)
def test_a_faulty_skeleton_is_refused_by_cause(read, spoil, message):
    with pytest.raises(InputError, match=message):
        read(spoil(made.bvh()))


@pytest.mark.parametrize(("kept", "message"), [(6000, "ends after .* 51"), (40, "read as C3D")])
def test_a_marker_file_that_is_cut_short_is_refused(tmp_path, kept, message):
    file = made.write_c3d(tmp_path / "take.c3d", made.markers())
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.raises(InputError, match=message):
        read_capture(Person(file=str(file)))
