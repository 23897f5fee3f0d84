from benchmarks.fuzz import fuzz


def test_damaged_files_end_only_in_clear_errors():
    *faults, counts = fuzz(seconds=float("inf"), most=1500)
    assert not faults
    assert counts["read"] > 50 and counts["refused"] > 50
