import pickle

from tests.sim.forces.support import RAMP


def test_force_is_linear_between_samples_and_zero_outside(read):
    log = pickle.loads(pickle.dumps(read(RAMP)))
    assert log.duration == 6
    assert log.at(4.5) == (1.5, 2, 3, 4, 5, 6)
    assert [log.at(t)[0] for t in (3.999, 4 - 1e-12, 6, 6 + 1e-12, 6.001)] == [0, 1, 3, 3, 0]
