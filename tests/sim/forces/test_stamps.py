import numpy as np
import pytest

from tests.sim.forces.support import load, write_mat


def test_a_matrix_of_seconds_and_nanoseconds_is_joined(tmp_path):
    seconds, hundredths = np.divmod(np.arange(201) + 50, 100)
    stamps = np.column_stack([1_700_000_000 + seconds, hundredths * 10**7]).astype(float)
    log = load(write_mat(tmp_path, time=stamps, force=np.outer(np.arange(201) % 6, (1.0, 0, 0))))
    assert log.times == pytest.approx(np.arange(201) / 100)
    assert (log.wrench.max(), log.warnings) == (5, ())


def stamped(header, fraction, start=1_700_000_000):
    rows = (f"{start + n // 100},{fraction(n)},{n % 7}\n" for n in range(30, 250))
    return f"{header},fx\n" + "".join(rows)


@pytest.mark.parametrize("start", [0, 1_700_000_000])
@pytest.mark.parametrize(
    ("header", "step"),
    [("seconds,nanoseconds", 10**7), ("tv_sec,tv_usec", 10**4), ("time,ms", 10), ("t,part", 10**7)],
)
def test_the_fraction_may_have_any_name_and_unit(read, header, step, start):
    log = read(stamped(header, lambda n: n % 100 * step, start), time_column=1)
    assert np.diff(log.times) == pytest.approx(np.full(219, 0.01))


@pytest.mark.parametrize("other", [lambda n: n, lambda n: n % 100, lambda n: 10 * n])
def test_a_counter_or_a_second_clock_is_no_fraction(read, other):
    assert "time from time in s" in read(stamped("time,n", other, 0), time_unit="s").description


@pytest.mark.parametrize("mark", ["", ",", ".", " "])
def test_the_fraction_may_come_first_and_be_grouped_in_thousands(read, mark):
    rows = (f"{n % 10 * 10**8:_};{1_700_000_000 + n // 10:_};{n % 7}\n" for n in range(5, 27))
    text = "nanoseconds;seconds;fx\n" + "".join(rows).replace("_", mark)
    log = read(text, decimal={",": "point", ".": "comma"}.get(mark))
    assert log.times == pytest.approx(np.arange(22) / 10)
