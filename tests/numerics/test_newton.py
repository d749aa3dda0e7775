import numpy as np
import pytest

from longboot.numerics.newton import by_differences, minimise


def plain_minimise(expand, x, lower, upper):
    """Projected Newton steps by LAPACK, each halved until it descends or all but vanishes."""
    trial, least = np.clip(x, lower, upper), np.inf
    for _ in range(200):
        value, gradient, hessian = expand(trial)
        if value > least:
            trial = (trial + x) / 2
            if np.abs(trial - x).max() <= 1e-9:
                break
            continue
        x, least = trial, value
        free = np.where(gradient > 0, x - lower, upper - x) > 1e-3
        coupled = free.copy()
        for _ in x:
            kept = np.outer(coupled, coupled) | np.eye(x.size, dtype=bool)
            curvatures, axes = np.linalg.eigh(hessian * kept)
            step = -axes @ (gradient @ axes / np.maximum(np.abs(curvatures), 1e-4))
            wanted = x + step / max(1, np.abs(step * free).max() / 0.3)
            trial = np.clip(wanted, lower, upper)
            coupled &= trial == wanted
            if gradient @ (trial - x) <= 0:
                break
        if np.abs(gradient * (trial - x)).sum() < 1e-8:
            return trial
    return x


@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_the_search_ends_where_the_plain_one_does_among_saddles_and_bounds(size):
    rng, count = np.random.default_rng(size), 60
    waves, phases = 2 * rng.standard_normal((count, 8, size)), rng.uniform(0, 7, (count, 8))

    def objective(rows, points):
        w = waves[rows]
        angles = np.einsum("rwi,ri->rw", w, points) + phases[rows]
        gradient = -np.einsum("rw,rwi->ri", np.sin(angles), w)
        hessian = -np.einsum("rw,rwi,rwj->rij", np.cos(angles), w, w)
        return np.cos(angles).sum(axis=1), gradient, hessian

    starts, corner = rng.uniform(-1.2, 1.2, (count, size)), np.ones((count, size))
    found = minimise(objective, np.arange(count), starts, -corner, corner)
    for row, start in enumerate(starts):
        expected = plain_minimise(
            lambda x, row=row: [each[0] for each in objective([row], x[None])], start, -1, 1
        )
        assert found[row] == pytest.approx(expected, abs=1e-6)
    assert (np.abs(found) == 1).any()


def test_a_row_that_is_not_finite_fails_alone():
    centres = np.array([np.nan, 0.4])
    objective = by_differences(lambda rows, x: ((x - centres[rows, None, None]) ** 2).sum(axis=2))
    corner = np.ones((2, 2))
    found = minimise(objective, np.arange(2), 0 * corner, -corner, corner)
    assert np.isnan(found[0]).all() and found[1] == pytest.approx(0.4)


def test_a_step_that_a_bound_turns_uphill_does_not_end_the_search():
    """From the start, Newton's step leaves the box in y, and what is left of it climbs."""
    hessian, centre = np.array([[1, 0.9], [0.9, 1]]), np.array([0.3, -0.2])
    objective = by_differences(lambda _, x: ((x - centre) @ hessian * (x - centre)).sum(axis=2))
    start, lower, upper = np.array([[[0.16, 0.002]], [[-1, 0.0]], [[1.0, 1.0]]])
    assert minimise(objective, np.arange(1), start, lower, upper)[0] == pytest.approx([0.12, 0])
