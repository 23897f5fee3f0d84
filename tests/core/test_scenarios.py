import numpy as np
import pytest

from helpers import history_of
from outlive.core.errors import InputError
from outlive.core.scenarios import GENERATORS, bootstrap, split

HISTORY = history_of(np.arange(20).reshape(10, 2) / 100, np.arange(10) / 1000)


@pytest.mark.parametrize("method", GENERATORS)
def test_paths_are_whole_years_equally_likely_and_stable(method):
    few, many = (bootstrap(HISTORY, count, 7, 1, "test", method, 3) for count in (5, 20_000))
    np.testing.assert_array_equal(few.returns, many.returns[:5])
    year = np.round(many.inflation * 1000).astype(int)
    np.testing.assert_array_equal(many.returns, HISTORY.returns[year])
    np.testing.assert_allclose(np.bincount(year.ravel()) / year.size, 0.1, atol=0.005)
    assert ((year[:, 1] - year[:, 0]) % 10 == 1).mean() == pytest.approx(
        1 if method == "blocks" else 0.1, abs=0.01
    )
    assert not np.array_equal(few.returns, bootstrap(HISTORY, 5, 7, 1, "train", method, 3).returns)


def test_own_scenarios_are_split_in_order():
    paths = bootstrap(HISTORY, 9, 5, 1, "own")
    for test, validation in ((4, slice(7, 9)), (6, slice(3, 9))):
        sizes = {"train": 3, "test": test, "validation": 100}
        for sample, rows in {"train": slice(3), "test": slice(3, 3 + test), "validation": validation}.items():
            np.testing.assert_array_equal(split(paths, sample, sizes, 4).returns, paths.returns[rows, :4])
    with pytest.raises(InputError, match=r"has 9 scenarios.*needs 10"):
        split(paths, "test", {"train": 5, "test": 5}, 5)


def test_a_shift_may_not_wipe_out_an_asset():
    with pytest.raises(InputError, match=r"year 2001, column 'b'.*100% or more"):
        history_of([[0.1, 0.1], [0.1, -0.9]]).shifted(-0.12)
