import pytest
from pydantic import ValidationError

from sim.forces import ForceOptions
from tests.support import ROOT


def test_options_take_strings_and_round_trip():
    options = ForceOptions(
        columns="a, 2,c", time_column="1", axes="Y, -x", force_unit="LBF", end="2"
    )
    dumped = options.model_dump(mode="json", exclude_none=True)
    assert dumped == {
        "columns": ["a", 2, "c"],
        "time_column": 1,
        "axes": ["y", "-x"],
        "force_unit": "lbf",
        "end": 2.0,
        "legacy": False,
    }
    assert ForceOptions(**dumped) == options


def test_one_column_may_be_a_bare_number():
    assert ForceOptions(columns=2).columns == (2,)


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "a,b,c,d"},
        {"columns": [0, 1]},
        {"axes": "x,-x"},
        {"rate": "0"},
        {"scale": "nan"},
        {"tare": True},
        {"force_unit": "m"},
        {"start": 2, "end": 1},
        {"rate": 1, "time_column": "t"},
    ],
)
def test_senseless_options_are_refused(options):
    with pytest.raises(ValidationError):
        ForceOptions(**options)


def test_the_docs_list_every_option():
    page = (ROOT / "docs" / "scenes.md").read_text(encoding="utf-8")
    assert [name for name in ForceOptions.model_fields if f"`force.{name}`" not in page] == []
