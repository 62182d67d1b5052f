import pytest


def table(*rows):
    return "t,fx,fy\n" + "".join(f"{time},{fx},0\n" for time, fx in rows)


def test_a_repeated_stamp_is_a_step(read):
    log = read("t,fx,fy\n0,0,0\n1,0,0\n1,5,0\n2,5,0\n2,5,0\n")
    assert [log.at(t)[0] for t in (0.999, 1, 2)] == [0, 5, 5]
    assert log.warnings == ()


def test_a_fast_staircase_is_steps_too(read):
    log = read(table(*(((k + 1) // 2 / 100, k // 2) for k in range(20))))
    assert [log.at(t)[0] for t in (0.019, 0.021, 0.029)] == [1, 2, 2]
    assert log.warnings == ()


@pytest.mark.parametrize("size", [2, 3, 10])
def test_bursts_are_spread_evenly_and_lose_no_sample(read, size):
    forces = [k % 7 for k in range(4 * size)]
    log = read(table(*((k // size * size / 1000, fx) for k, fx in enumerate(forces))))
    assert log.times.tolist() == [k / 1000 for k in range(4 * size)]
    assert log.wrench[:, 0].tolist() == forces
    assert "bursts" in log.warnings[0]


def test_a_burst_is_not_spread_over_a_pause(read):
    log = read(table((0, 1), (0.03, 2), (0.06, 3), (0.06, 9), (0.06, 4), (5, 1)))
    assert log.times.tolist() == [0, 0.03, 0.06, 0.07, 0.08, 5]
