import numpy as np
from scipy import stats

from heatfmu.physics.flowmeter import _noise


def test_stream_is_minstd_rand():
    state = 1.0
    for _ in range(100):
        state = _noise.integers(state, 100)[-1]
    assert state == 399268537  # the 10000th value, which the C++ standard fixes


def test_seeding_is_exact_in_doubles():
    for seed in (0, 1, 12345, 2**31 - 1):
        state = seed
        for offset in (1779033703, 1013904242, 1359893119):
            state = pow(state + offset, 5, 2**31 - 1)
        assert _noise.first_state(float(seed)) == state


def assert_independent_normals(rows):
    assert stats.kstest(rows.ravel(), "norm").pvalue > 0.001
    neighbours = np.hstack([rows[:-1], rows[1:]])
    for moment in (neighbours, neighbours**2):
        correlation = np.corrcoef(moment.T) - np.eye(moment.shape[1])
        assert abs(correlation).max() < 4.5 / np.sqrt(len(rows))


def test_neighbouring_seeds_are_independent():
    assert_independent_normals(np.array([_noise.normal(_noise.first_state(s), 8)[0] for s in range(3000)]))


def test_successive_draws_are_independent():
    state, rows = _noise.first_state(1), []
    for _ in range(3000):
        row, state = _noise.normal(state, 8)
        rows.append(row)
    assert_independent_normals(np.array(rows))
