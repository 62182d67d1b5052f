import pytest

READINGS = "".join(f"Reading: {min(k, 42 - k) / 10} lbs\n" for k in range(41))


def test_a_load_cell_needs_only_the_rate_that_is_asked_for(read, refusal):
    assert "Give the sample rate with --rate HZ" in refusal(READINGS)
    log = read("HX711 scale demo\nZero factor: 8421\nReadings:\n" + READINGS, rate=10)
    assert (len(log.times), log.wrench[:, 0].max()) == (41, pytest.approx(9.34, abs=0.005))


@pytest.mark.parametrize(
    "line",
    [
        "t={t}, Fx={f} N, Fy=2 N",
        "time: {t} s  Force X: {f}  Force Y: 2",
        "t:{t}s\tfx:{f}e-3kN\tfy:2000mN",
        "10:15:0{t} -> Fx {f} Fy 2",
    ],
)
def test_names_and_units_are_those_beside_the_numbers(read, line):
    text = "".join(line.format(t=t, f=f) + "\n" for t, f in [(0.0, 1), (0.5, -1.5), (1.0, 0)])
    log = read(text)
    assert log.times.tolist() == [0, 0.5, 1]
    assert log.wrench[:, :2].ravel() == pytest.approx([1, 2, -1.5, 2, 0, 2])


def test_spaces_and_rules_between_the_lines_change_nothing(read):
    log = read("Fx=1 N, Fy=2 N\n-----\nFx=3 N , Fy=4 N\n,,\nFx=5 N, Fy=6 N\n", rate=1)
    assert log.wrench[:, :2].tolist() == [[1, 2], [3, 4], [5, 6]]


def test_a_sign_may_stand_apart(read):
    assert read("ST,GS,-  1.5 N\nST,GS,+  2.0 N\n", rate=1).wrench[:, 0].tolist() == [-1.5, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Reading: 0,2 lbs\n" * 3, "line 2 is 'Reading: 0,2 lbs'"),
        ("Reading - 2 lbs\n" * 3, "line 2 is 'Reading - 2 lbs'"),
        ("Fx: 1 N\nFy: 2 N\nFz: 3 N\n" * 3, "line 5 is 'Fy: 2 N'"),
        ("Fx: 1 N\nFx: 2 kg\nFx: 3 N\n", "line 2: 'Fx: 2 kg' is worded unlike the others"),
        ("FX: 1 kg\nFx: 2 N\nFx: 3 N\n", "line 1: 'FX: 1 kg' is worded unlike the others"),
        ("Fx: 1 stone\n" * 3, "'stone', which is no force unit"),
    ],
)
def test_what_could_be_misread_is_quoted(refusal, text, message):
    assert message in refusal(text, rate=10)
