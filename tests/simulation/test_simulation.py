import pytest

from tests.simulation.machine import Machine


@pytest.mark.parametrize("seed", range(4))
def test_years_of_random_work_keep_every_invariant(seed, tmp_path):
    tally = Machine(seed, tmp_path).run()
    assert tally["days"] > 365
    assert tally["command"] > tally["refused"] > 0
