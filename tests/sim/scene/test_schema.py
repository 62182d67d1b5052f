import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import InputError, load_scene
from sim.scene.keys import lookup
from sim.scene.loading import scene_data
from tests.sim.scene.support import write
from tests.support import scene_keys


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[admitance]\nmass = 1", "unknown key 'admitance'. Did you mean 'admittance'"),
        ("[safety]\nmargn = 1", "unknown key 'safety.margn'. Did you mean 'margin'"),
        ("safe_distance = 0.1", "Did you mean 'safety.safe_distance'"),
        ("[safety]\nduration = 3", "'duration' belongs at the top"),
        ("[admittance]\nmass = 'heavy'", "admittance.mass = 'heavy': must be a number"),
        ("[admittance]\nmass = true", "admittance.mass = true: must be a number"),
        ("[admittance]\nmass = -1", "admittance.mass = -1: must be above 0"),
        (
            "[admittance]\nmass = [1, 2, 3]",
            r"admittance.mass = \[1, 2, 3\]: needs one number, or 2",
        ),
        ("[admittance]\nmass = 0.001", "too light.*at least 0.0202"),
        ("duration = nan", "duration = nan: must be a finite number"),
        ("duration = 1e6", "duration = .*limit is 100,000,000"),
        ("solver = 'osqp'", "solver = 'osqp': must be 'auto', 'daqp', 'clarabel' or 'cvxpy'"),
        ("[workspace]\nmin = [0.2, 0]", "workspace is empty"),
        ("[workspace]\nmax = [-0.06, 0.13]", "workspace is empty: no point is 0.0402 m"),
        ("[workspace]\npolygon = [[0, 0], [0.1, 0], [0, 0.1]]", "workspace is empty"),
        ("[workspace]\ngains = [500, 10]", r"workspace.gains = \[500, 10\]: .*complex roots.*Try"),
        ("[workspace]\ngains = [500, 900]", "workspace.gains.*too fast.*Try"),
        ("[[obstacles]]\ncenter = [0, 0, 0]", "obstacles.0.center.*needs 2 numbers"),
        ("[[obstacles]]\nradius = 1", "'obstacles.0.center' is missing"),
        (
            "[[obstacles]]\ncenter = [0, 0]\nsize = [1, 1]",
            "'size' does not apply to shape 'sphere'",
        ),
        ("[obstacles]\ncenter = [0, 0]", r"obstacles: .*\[\[obstacles\]\]"),
        ("[[obstacles]]\ncenter = [0, 0]\n" * 2001, "obstacles.*at most 2000"),
        ("[plant]\ndelay = 0.0015", "multiple of the timestep, 0.001"),
        ("version = 2", "version = 2 is a newer scene format"),
        ("duration = 1,5", "not valid TOML.*line 2"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_scene_is_refused_by_file_key_and_fix(tmp_path, text, message):
    with pytest.raises(InputError, match=f"scene.toml: .*{message}"):
        load_scene(write(tmp_path, f'extends = "paper_both"\n{text}'))


scalars = st.booleans() | st.integers() | st.floats() | st.floats(0, 2) | st.text(max_size=8)
values = st.recursive(
    scalars | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["kind", "center", "0", "x"]), inner, max_size=2)
    ),
    max_leaves=6,
)
keys = st.sampled_from([key.replace(".N.", ".0.") for key, _ in scene_keys(tables=True)])


@settings(max_examples=600)
@given(key=keys, value=values, name=st.sampled_from(["paper_both", "panda", "moving_obstacle"]))
def test_any_value_is_taken_as_it_is_or_refused_with_our_error(key, value, name):
    try:
        scene = load_scene(name, {key: value})
    except InputError as error:
        assert key.split(".")[0] in str(error) or "--set" in str(error) or "toml" in str(error)
        return
    if isinstance(value, int | float) and value is not False and not key.startswith("force"):
        assert lookup(scene_data(scene), key.split(".")) in (value, [value])
