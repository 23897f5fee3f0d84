"""The Snakemake side: typed jobs, their runner, and a run's checks, lock and record."""

#: An environment variable: jobs write to their logs alone, since a progress bar has the terminal.
QUIET = "OUTLIVE_QUIET"
#: An environment variable with what `outlive run` hands to the Snakefile; see `arguments.py`.
ARGUMENTS = "OUTLIVE_ARGUMENTS"
