"""The states' income taxes, against PolicyEngine's cases and the figures that the manual gives."""

import pytest

from benchmarks.states import errors, summary
from outlive.household.law.states import states


@pytest.fixture(scope="module")
def found():
    return errors()


def test_the_reference_cases(found):
    overall = summary(found)
    assert (
        found.state.nunique() == 51 and overall["within_100"] >= 0.9 and overall["marginal_within_1"] >= 0.95
    )


def test_a_large_error_is_recorded_so_that_the_page_can_warn(found):
    for code, cases in found.groupby("state"):
        error = summary(cases)["mean_error"]
        assert states().states[code].error == (error if error >= 40 else 0), code
