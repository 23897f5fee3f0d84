"""The Snakemake side: typed jobs, their runner, and a run's checks, lock and record."""

from outlive.core.locations import PACKAGE, ROOT

#: An environment variable: jobs write to their logs alone, since a progress bar has the terminal.
QUIET = "OUTLIVE_QUIET"
#: An environment variable with what `outlive run` hands to the Snakefile; see `arguments.py`.
ARGUMENTS = "OUTLIVE_ARGUMENTS"
#: An environment variable with the socket of a local run's warm process; see `warm.py`.
WARM = "OUTLIVE_WARM"
STARTED = b"s"  #: what that process first answers


def job_environment() -> dict[str, str]:
    """Jobs run the copy of outlive that lies beside the Snakefile. And glibc keeps the memory that they
    free: taking it from the system again for each array costs a simulation a third of its time."""
    keep = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
    return keep | ({"PYTHONPATH": str(PACKAGE.parent)} if PACKAGE.is_relative_to(ROOT) else {})
